using System.Globalization;
using Wend.Engine.Protocol;

namespace Wend.Engine.Indexes;

/// <summary>What a part of a query was expected to give, if anything was known, and what it gave.</summary>
internal sealed record Measured(string Part, string Way, double? Estimated, long Actual);

internal sealed record Analyse : WorkRequest<Analysed>;

internal sealed record Analysed(Measured[] Parts) : WorkReply;

/// <summary>A worker's notes for <c>wend explain --analyse</c>.</summary>
internal sealed class Analysis
{
    private readonly List<Measured> _parts = [];

    /// <summary>Null unless the query asks for them.</summary>
    public static async Task<string[]?> LinesAsync(Planning.QuerySpec spec, WorkerTeam team) => !spec.Analyse ? null :
    [
        .. Summed((await team.AskAllAsync(new Analyse())).SelectMany(reply => reply.Parts)).Select(part => string.Create(
            CultureInfo.InvariantCulture,
            $"{part.Part}: {part.Way}; {(part.Estimated is { } estimate ? $"estimated {estimate:F0}, " : "")}actual {part.Actual}")),
    ];

    public void Note(string part, string way, double? estimated, long actual) => _parts.Add(new(part, way, estimated, actual));

    public Analysed Reply() => new([.. Summed(_parts)]);

    private static IEnumerable<Measured> Summed(IEnumerable<Measured> parts) => parts.GroupBy(
        part => (part.Part, part.Way),
        (_, same) => same.Aggregate(
            (sum, part) => sum with { Estimated = sum.Estimated + part.Estimated, Actual = sum.Actual + part.Actual }));
}
