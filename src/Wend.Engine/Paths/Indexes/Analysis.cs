using System.Globalization;
using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Indexes;

/// <summary>What a part of a query was expected to give, if anything was known, and what it gave.</summary>
internal sealed record Measured(string Part, string Way, double? Estimated, long Actual);

internal sealed record Analyse : WorkRequest<Analysed>;

internal sealed record Analysed(Measured[] Parts) : WorkReply;

/// <summary>A worker's notes for <c>wend explain --analyse</c>.</summary>
internal sealed class Analysis
{
    private readonly List<Measured> _parts = [];

    /// <summary>Null unless the query asks for them.</summary>
    public static async Task<string[]?> LinesAsync(QuerySpec spec, WorkerTeam team)
    {
        if (!spec.Analyse) return null;
        var parts = Summed((await team.AskAllAsync(new Analyse())).SelectMany(reply => reply.Parts));
        return [.. parts.Select(part => $"{part.Part}: {part.Way}; {EstimateOf(part.Estimated)}actual {part.Actual}")];

        static string EstimateOf(double? count) =>
            count is null ? "" : string.Create(CultureInfo.InvariantCulture, $"estimated {count:F0}, ");
    }

    public void Note(string part, string way, double? estimated, long actual) => _parts.Add(new(part, way, estimated, actual));

    public Analysed Reply() => new([.. Summed(_parts)]);

    private static IEnumerable<Measured> Summed(IEnumerable<Measured> parts) => parts.GroupBy(
        part => (part.Part, part.Way),
        (_, same) => same.Aggregate(
            (sum, part) => sum with { Estimated = sum.Estimated + part.Estimated, Actual = sum.Actual + part.Actual }));
}
