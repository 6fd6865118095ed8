using Wend.Graph;
using Wend.Languages.Paths;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>The labels that a step's names match.</summary>
internal sealed record StepLabels(LocationStep Step) : LabelTest
{
    private readonly NameTest[] _names = [.. Step.Names];
    private readonly bool _isOfAttributes = Step.IsOfAttributes;

    public override bool Matches(Label label)
    {
        if (!IsOfSort(label, _isOfAttributes)) return false;
        var local = label.Local.AsSpan(_isOfAttributes ? 1 : 0);
        foreach (var (space, name) in _names)
        {
            if ((name is null || local.SequenceEqual(name)) && (space ?? label.Namespace) == label.Namespace) return true;
        }
        return false;
    }

    public override string ToString() => Sigil(_isOfAttributes) + string.Join('|', _names.Select(name => name.Local ?? "_"));
}
