using System.Buffers;
using System.Text;
using Wend.Engine.Rows;

namespace Wend.Schemas.Guides;

internal static class GuideRows
{
    private const int SamplesShown = 3;

    public static string[] Columns { get; } = ["path", "count", "types", "samples", "links", "same", "cut"];

    /// <summary>A row for each path of either guide, each before those below it. The first guide is used up.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Of(Guide trees, Guide graph)
    {
        var numbers = trees.Add(graph.ToEntries());
        foreach (var (path, number) in graph.Paths.Zip(numbers))
        {
            (trees.Paths[number].Same, trees.Paths[number].IsCut) = (path.Same is { } same ? numbers[same] : null, path.IsCut);
        }

        var children = trees.Children();
        for (Stack<int> pending = new(children[0].Reverse()); pending.TryPop(out var path);)
        {
            yield return RowOf(trees, path);
            foreach (var child in children[path].Reverse()) pending.Push(child);
        }
    }

    private static ReadOnlyMemory<byte> RowOf(Guide guide, int path)
    {
        var (facts, row) = (guide.Paths[path], new ArrayBufferWriter<byte>());
        void WriteCount(long count) => Encoding.UTF8.GetBytes($"{count}", row);
        void WriteCounts(IEnumerable<(string Name, long Count)> counts) => row.WriteObject(counts.Where(some => some.Count > 0)
            .OrderByDescending(some => some.Count).ThenBy(some => some.Name, StringComparer.Ordinal)
            .Select(some => (some.Name, (Action)(() => WriteCount(some.Count)))));
        List<(string, Action)> members =
        [
            ("path", () => row.WriteString(guide.Spell(path))),
            ("count", () => WriteCount(facts.Count)),
            ("types", () => WriteCounts(facts.Kinds.Select((count, kind) => ($"{(ValueKind)kind}".ToLowerInvariant(), count)))),
        ];
        var samples = facts.Samples.Take(SamplesShown).Select(sample => sample.Text).Distinct().Order(StringComparer.Ordinal);
        if (facts.Samples is not []) members.Add(("samples", () => row.WriteList(samples, row.WriteString)));
        if (facts.Links.Count > 0)
        {
            members.Add(("links", () => WriteCounts(facts.Links.ToArray().Select(link => (link.Row, (long)link.Weight)))));
        }
        if (facts.Same is { } same) members.Add(("same", () => row.WriteString(guide.Spell(same))));
        if (facts.IsCut) members.Add(("cut", () => row.Write("true"u8)));
        row.WriteObject(members);
        return row.WrittenMemory;
    }
}
