using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Advice;

/// <summary>Asks, for each of some names, for the documents that have the same file name in another folder.</summary>
internal sealed record FindNamesakes(string[] Names) : WorkRequest<NamesakesFound>;

internal sealed record NamesakesFound(string[][] Namesakes) : WorkReply;

/// <summary>Helps with a start that the data lacks, which is most often typed from another folder.</summary>
internal static class StartAdvice
{
    private const int MostSuggestions = 3;

    /// <summary>Each costs a pass over the names of all documents.</summary>
    private const int MostAdvised = 10;

    public static async Task<string[]> WarningsAsync(string[] absent, WorkerTeam team)
    {
        if (absent is []) return [];
        var found = await team.AskAllAsync(new FindNamesakes([.. absent.Take(MostAdvised)]));
        string HintFor(string name, int number) =>
            number < MostAdvised && Likeliest(name, found.SelectMany(reply => reply.Namesakes[number])) is [_, ..] names
                ? $"; did you mean '{string.Join("' or '", names)}'?"
                : "";
        return [.. absent.Select((name, number) => NodeNames.WarningOfAbsent(name) + HintFor(name, number))];
    }

    public static NamesakesFound Answer(FindNamesakes request, GraphView view) =>
        new(Array.ConvertAll(request.Names, name => Likeliest(name, NamesakesOf(name, view))));

    private static IEnumerable<string> NamesakesOf(string name, GraphView view)
    {
        var file = Encoding.UTF8.GetBytes(name[(name.LastIndexOf('/') + 1)..]);
        bool IsNamesake(ReadOnlySpan<byte> other) => other[(other.LastIndexOf((byte)'/') + 1)..].SequenceEqual(file);
        return from site in view.Partitions
               from document in site.Documents.Items
               where IsNamesake(view.NameOfSource(document.Id))
               select site.NameOf(document.Id);
    }

    // Those that share the most folders with it, counted from the end.
    private static string[] Likeliest(string name, IEnumerable<string> namesakes)
    {
        int SharedSteps(string other) =>
            name.Split('/').Reverse().Zip(other.Split('/').Reverse()).TakeWhile(steps => steps.First == steps.Second).Count();
        var best = namesakes.GroupBy(SharedSteps).MaxBy(group => group.Key) ?? Enumerable.Empty<string>();
        return [.. best.OrderBy(other => other.Length).ThenBy(other => other, StringComparer.Ordinal).Take(MostSuggestions)];
    }
}
