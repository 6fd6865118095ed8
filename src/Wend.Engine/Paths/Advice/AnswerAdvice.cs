using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Advice;

/// <summary>Asks what in a worker's documents may have kept rows out of the answer.</summary>
/// <param name="Effort">About how many nodes it may look at for each suspicion.</param>
internal sealed record Advise(int Effort) : WorkRequest<Advised>;

/// <param name="MayHoldLinks">
/// For each of <see cref="Suspects.LinkHolders"/>: false if surely no node of it holds a link, and null if there is no such node.
/// </param>
/// <param name="NearNumbers">For each of <see cref="Suspects.Numbers"/>, a text that only looks like a number, if any.</param>
/// <param name="MissedYaml">A file of several documents, in one of which the query would have matched.</param>
/// <param name="UnreadRdf">A document that could also be read as triples.</param>
internal sealed record Advised(bool?[] MayHoldLinks, string?[] NearNumbers, string? MissedYaml, string? UnreadRdf) : WorkReply;

/// <summary>Tells the cure for an answer that is empty or short for a reason that can be seen in the data.</summary>
internal static class AnswerAdvice
{
    /// <summary>A few milliseconds, which a person does not notice.</summary>
    private const int EffortIfAsked = 1_000_000;

    /// <summary>A program may ask thousands of small queries, of which many have no rows.</summary>
    private const int UsualEffort = 5_000;

    public static async Task<string[]> WarningsAsync(QueryPlan plan, long rowCount, WorkerTeam whole)
    {
        var isEmpty = rowCount == 0 && plan.Spec.Limit > 0;
        if (!isEmpty && !plan.Spec.Advises) return [];

        // These messages are no part of the search, so they are not counted.
        var team = whole.Uncounted();
        var replies = await team.AskAllAsync(new Advise(plan.Spec.Advises ? EffortIfAsked : UsualEffort));
        string? FirstOf(Func<Advised, string?> found) => replies.Select(found).Min(StringComparer.Ordinal);

        var suspects = new Suspects(plan.Query.Written);
        List<string> warnings = [];
        foreach (var (number, label) in suspects.LinkHolders.Index())
        {
            var isPresent = replies.Exists(reply => reply.MayHoldLinks[number] is not null);
            if (isPresent && !replies.Exists(reply => reply.MayHoldLinks[number] == true)) warnings.Add(OfArrow(label));
        }
        foreach (var (number, label) in suspects.Numbers.Index())
        {
            if (FirstOf(reply => reply.NearNumbers[number]) is { } text) warnings.Add(OfNearNumber(label, text));
        }
        if (FirstOf(reply => reply.MissedYaml) is { } yaml)
        {
            warnings.Add($"{yaml} holds several documents, each under the label item; start the path with item? to match there");
        }
        if (isEmpty && FirstOf(reply => reply.UnreadRdf) is { } rdf)
        {
            warnings.Add($"{rdf} was read as a document; give --rdf to read its triples");
        }
        return [.. warnings];
    }

    private static string OfArrow(LabelTest label) =>
        $"no {label} holds a link, so the arrow after it leads nowhere; step to what does, as in a.@href=>, "
        + $"or read the files with --link {((label as NamedLabel)?.Name ?? "NAME").TrimStart('@')}";

    private static string OfNearNumber(LabelTest label, string text) =>
        $"a {label} such as '{text}' is no number, so it fails each numeric test; write numbers as 1234.5, "
        + "or convert them in select, as in number(replace(X, \",\", \".\"))";
}
