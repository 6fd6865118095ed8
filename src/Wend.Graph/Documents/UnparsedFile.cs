namespace Wend.Graph.Documents;

/// <summary>A file that does not parse, kept as a bare document with that one fault, so that the link check reports it.</summary>
internal static class UnparsedFile
{
    public static Document Of(string reason, long? line)
    {
        var builder = new DocumentBuilder(DocumentModel.Markup, Limits.Default) { Line = line ?? 0 };
        builder.AddLeaf(NodeKind.Document, DocumentBuilder.NoLabel, "");
        var document = builder.Build();
        document.Notes = document.Notes with { Validity = new Validity([new Fault(0, reason)], []) };
        return document;
    }

    /// <summary>None for any other document, since one that has a DOCTYPE is never bare.</summary>
    public static Fault[] FaultsOf(Document document) => document.IsBare ? document.Validity?.Faults ?? [] : [];
}
