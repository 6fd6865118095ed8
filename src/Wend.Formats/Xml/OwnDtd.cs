using Wend.Graph.Documents;

namespace Wend.Formats.Xml;

/// <summary>The DTD that a document names or holds.</summary>
/// <param name="root">The name that the DOCTYPE gives the root element.</param>
/// <param name="dtd">Its declarations.</param>
internal sealed class OwnDtd(string root, Dtd dtd)
{
    /// <summary>Faults stay in memory with their document.</summary>
    private const int MostKept = 1000;

    public Dtd Dtd => dtd;

    public List<int> Defaulted { get; } = [];

    /// <summary>The elements that hold a CDATA section, which the document does not tell from other text.</summary>
    public HashSet<int> WithCdata { get; } = [];

    /// <param name="document">Gets its <see cref="Validity"/>.</param>
    /// <param name="missing">A part of the DTD that could not be read.</param>
    public void Judge(Document document, string? missing)
    {
        var validity = new Validity([], [.. Defaulted]);
        document.Notes = document.Notes with { Validity = validity };
        var top = document.TopElement;
        var validator = new DtdValidator(dtd, MostKept) { WithCdata = WithCdata };
        List<Fault> faults = missing is not null
            ? [new(0, $"its DTD '{missing}' was not read: it must be beside the document or in a loaded folder")]
            : dtd.Elements.Count == 0 ? [new(0, "its DTD declares no elements, or was not read")]
            : validator.Check(document);
        if (document.LabelOf(top).Written != root)
        {
            faults.Insert(0, new(top, $"the root element must be {root}, as the DOCTYPE says"));
        }
        var unlisted = faults.Count + validator.DroppedCount - MostKept;
        if (unlisted > 0) faults = [.. faults[..MostKept], new(0, $"it has {unlisted} more faults, which --dtd lists")];
        document.Notes = document.Notes with { Validity = validity with { Faults = [.. faults] } };
    }
}
