using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Schemas.Guides;

/// <summary>A tree of label paths. Path 0 is the empty one, and a parent comes before its children.</summary>
internal sealed class Guide
{
    private readonly Dictionary<(int Parent, string Label), int> _numbers = [];

    public List<PathFacts> Paths { get; } = [new(-1, "")];

    /// <summary>A label as a query would name it.</summary>
    public static string NameOf(Label label) =>
        label.Kind != LabelKind.Predicate ? label.Written : label.Local is "" ? label.Iri : label.Local;

    public int PathTo(int parent, string label)
    {
        if (parent < 0) return 0;
        if (_numbers.TryAdd((parent, label), Paths.Count)) Paths.Add(new PathFacts(parent, label));
        return _numbers[(parent, label)];
    }

    /// <summary>Merges another guide in, and gives the number here of each of its paths.</summary>
    public int[] Add(GuideEntry[] entries)
    {
        var numbers = new int[entries.Length];
        foreach (var (at, entry) in entries.Index())
        {
            Paths[numbers[at] = PathTo(entry.Parent < 0 ? -1 : numbers[entry.Parent], entry.Label)].Add(entry);
        }
        return numbers;
    }

    /// <summary>Merges a graph's guide in, with its marks.</summary>
    public Guide Merged(Guide graph)
    {
        var numbers = Add(graph.ToEntries());
        foreach (var (path, number) in graph.Paths.Zip(numbers))
        {
            (Paths[number].Same, Paths[number].IsCut) = (path.Same is { } same ? numbers[same] : null, path.IsCut);
        }
        return this;
    }

    public GuideEntry[] ToEntries() => [.. Paths.Select(path => path.ToEntry())];

    /// <summary>Each path's children that have nodes, by label.</summary>
    public ILookup<int, int> Children() => Enumerable.Range(1, Paths.Count - 1).Where(path => Paths[path].Count > 0)
        .OrderBy(path => Paths[path].Label, StringComparer.Ordinal).ToLookup(path => Paths[path].Parent);

    public string Spell(int path)
    {
        Stack<NamedLabel> labels = [];
        for (; path > 0; path = Paths[path].Parent) labels.Push(new NamedLabel(Paths[path].Label));
        return string.Join('.', labels);
    }
}
