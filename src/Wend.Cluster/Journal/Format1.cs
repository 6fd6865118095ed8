using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Cluster.Journal;

/// <summary>
/// What it takes to read format 1, which kept no empty array under a key. A document's original still has them. Its site finds
/// them there each time that it reads such a document, until its first snapshot has stored them.
/// </summary>
internal static class Format1
{
    /// <summary>The file was within the limits of its day, whatever those were.</summary>
    private static readonly Limits AnyLimits =
        Limit.All.Aggregate(Limits.Default, (limits, limit) => limits.With(limit, limit.Ceiling));

    /// <summary>A file that today's reader takes otherwise keeps the tree that it had.</summary>
    public static void AddEmptyArrays(Document document, SourceEntry entry, IBlobStore? blobs)
    {
        if (document.Model != DocumentModel.Data || entry.Original.Length == 0) return;
        var options =
            new ReadOptions { Format = FormatNames.Parse(entry.Format), Encoding = entry.Rules.Encoding, Limits = AnyLimits };
        if (options.Format is Format.Csv or Format.Tsv) return;
        try
        {
            using var original = entry.OpenOriginal(blobs);
            var (_, content) = SourceReader.Read(original, new SourceOrigin("original"), options, _ => { });
            if (content is not Document again || !again.Ends.Span.SequenceEqual(document.Ends.Span)) return;
            document.Notes = document.Notes with { EmptyArrays = again.Notes.EmptyArrays };
        }
        catch (ProblemException problem) when (problem.Kind is ProblemKind.BadInput or ProblemKind.OverLimit)
        {
        }
    }
}
