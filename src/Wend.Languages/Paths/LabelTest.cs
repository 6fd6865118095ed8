using System.Collections.Immutable;
using Wend.Graph;

namespace Wend.Languages.Paths;

/// <summary>
/// A class of labels. It is a predicate and not a list, so one automaton serves every site, whatever labels each has.
/// </summary>
internal abstract record LabelTest
{
    public abstract bool Matches(Label label);

    protected static bool IsOfSort(Label label, bool isAttribute) =>
        isAttribute ? label.Kind == LabelKind.Attribute : label.IsPlain;

    protected static string Sigil(bool isAttribute) => isAttribute ? "@" : "";
}

/// <summary><c>_</c> or <c>@_</c>.</summary>
internal sealed record AnyLabel(bool IsAttribute) : LabelTest
{
    public override bool Matches(Label label) => IsOfSort(label, IsAttribute);

    public override string ToString() => Sigil(IsAttribute) + "_";
}

/// <summary>A local name, or a name as the file writes it. An attribute's starts with <c>@</c>.</summary>
internal sealed record NamedLabel(string Name) : LabelTest
{
    public override bool Matches(Label label) =>
        label.Kind is not (LabelKind.Hidden or LabelKind.Derived)
            && (label.Local == Name || label.Written == Name
            || (label.Kind == LabelKind.Predicate && IriLabel.Spells(label, Name)));

    public override string ToString()
    {
        var bare = Name.StartsWith('@') ? Name[1..] : Name;
        return bare is not ("" or "_")
            && new QueryText(bare, Limits.Default.With(Limit.QueryLength, bare.Length)).NextName.Length == bare.Length
            ? Name
            : $"`{Name.Replace("`", "``")}`";
    }
}

/// <summary>A predicate's IRI, or an XML namespace and local name joined.</summary>
internal sealed record IriLabel(string Iri, bool IsAttribute) : LabelTest
{
    public static bool Spells(Label label, string iri) =>
        iri.StartsWith(label.Namespace, StringComparison.Ordinal)
        && iri.AsSpan(label.Namespace.Length).SequenceEqual(label.Local.AsSpan(label.Kind == LabelKind.Attribute ? 1 : 0));

    public override bool Matches(Label label) => IsOfSort(label, IsAttribute) && Spells(label, Iri);

    public override string ToString() => $"{Sigil(IsAttribute)}<{Iri}>";
}

/// <summary>
/// Labels that equal <paramref name="Text"/>, or whose local name is matched by it, if it is a regular expression.
/// </summary>
internal sealed record PatternLabel(string Text, Pattern? Pattern, bool IsAttribute) : LabelTest
{
    private readonly NamedLabel _exact = new(Sigil(IsAttribute) + Text);

    public override bool Matches(Label label) =>
        IsOfSort(label, IsAttribute)
            && (_exact.Matches(label) || Pattern?.IsMatch(label.Local.AsSpan(IsAttribute ? 1 : 0)) == true);

    public override string ToString() => Sigil(IsAttribute) + QueryText.Quote(Text);
}

internal sealed record ExceptLabels(ImmutableArray<LabelTest> Excluded) : LabelTest
{
    public override bool Matches(Label label) => label.IsPlain && !Excluded.Any(test => test.Matches(label));

    public override string ToString() => Excluded.Length == 1 ? $"!{Excluded[0]}" : $"!({string.Join('|', Excluded)})";
}
