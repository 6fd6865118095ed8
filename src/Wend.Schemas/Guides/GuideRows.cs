using System.Buffers;
using System.Text;
using Wend.Engine.Values;
using Wend.Languages.Paths;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Guides;

internal static class GuideRows
{
    private const int SamplesShown = 3;
    private const int ParentsShown = 30;
    private const int Crowd = 100;

    public static string[] Columns { get; } = ["path", "count", "types", "samples", "links", "same", "cut"];

    public static string[] LabelColumns { get; } = ["label", "name", "after"];

    /// <summary>A row for each path, each before those below it.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Of(Guide guide)
    {
        var children = guide.Children();
        for (Stack<int> pending = new(children[0].Reverse()); pending.TryPop(out var path);)
        {
            yield return RowOf(guide, path);
            foreach (var child in children[path].Reverse()) pending.Push(child);
        }
    }

    /// <summary>One level, from the paths with most below them. A crowd of like keys is last, so that it buries none.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Below(string parent, Guide guide)
    {
        var (children, below) = (guide.Children(), new int[guide.Paths.Count]);
        for (var path = guide.Paths.Count - 1; path > 0; path--)
        {
            if (guide.Paths[path].Count > 0) below[guide.Paths[path].Parent] += 1 + below[path];
        }

        var found = 0;
        bool Leads(int child) => $"{parent}.".StartsWith($"{guide.Spell(child)}.", StringComparison.Ordinal);
        while (found >= 0 && guide.Spell(found) != parent) found = children[found].FirstOrDefault(Leads, defaultValue: -1);
        return children[found].GroupBy(path => below[path])
            .OrderBy(alike => alike.Count() >= Crowd).ThenByDescending(alike => alike.Key)
            .SelectMany(alike => alike, (alike, path) => RowOf(guide, path, alike.Key));
    }

    /// <summary>Each label as a path spells it and as it is, with some that it comes after. The commonest are first.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> OfLabels(Guide guide) =>
        from path in guide.Paths.Skip(1)
        where path.Count > 0
        group path by path.Label into namesakes
        orderby namesakes.Sum(path => path.Count) descending
        select RowOf(namesakes.Key, namesakes.Select(path => guide.Paths[path.Parent].Label).Distinct().Take(ParentsShown));

    private static ReadOnlyMemory<byte> RowOf(string label, IEnumerable<string> parents)
    {
        var row = new ArrayBufferWriter<byte>();
        row.WriteObject(
        [
            ("label", () => row.WriteString($"{new NamedLabel(label)}")),
            ("name", () => row.WriteString(label)),
            ("after", () => row.WriteList(parents, row.WriteString)),
        ]);
        return row.WrittenMemory;
    }

    private static ReadOnlyMemory<byte> RowOf(Guide guide, int path, int below = 0)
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
        if (below > 0) members.Add(("below", () => WriteCount(below)));
        row.WriteObject(members);
        return row.WrittenMemory;
    }
}
