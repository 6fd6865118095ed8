using Wend.Graph;

namespace Wend.Engine.XPath;

/// <summary>
/// Named parts that System.Xml writes out wherever they are used, such as attribute sets and model groups. Forty that each use
/// the next twice would never be done, so their size is worked out first.
/// </summary>
internal sealed class Definitions(Limits limits)
{
    private readonly Dictionary<string, Definition> _named = [];

    /// <summary>Parts of the same name add up.</summary>
    public void Add(string name, int ownSize, IEnumerable<string> uses)
    {
        if (!_named.TryGetValue(name, out var definition)) _named[name] = definition = new Definition();
        definition.Size += ownSize;
        definition.Uses.AddRange(uses);
    }

    /// <summary>Refuses a part that is too deep, or whose size, written out, is over a limit.</summary>
    public void Check(Limit limit)
    {
        foreach (var definition in _named.Values) Measure(definition, depth: 0, limit);
    }

    // A cycle is cut where it closes, and left for System.Xml to report.
    private void Measure(Definition definition, int depth, Limit limit)
    {
        if (definition.IsReached) return;
        definition.IsReached = true;
        limits.Check(Limit.QueryDepth, depth);
        var (size, height) = (definition.Size, 0);
        foreach (var used in definition.Uses.Select(_named.GetValueOrDefault).OfType<Definition>())
        {
            Measure(used, depth + 1, limit);
            size += used.Size;
            height = Math.Max(height, used.Height + 1);
        }
        limits.Check(Limit.QueryDepth, height);
        limits.Check(limit, size);
        (definition.Size, definition.Height) = (size, height);
    }

    private sealed class Definition
    {
        public List<string> Uses { get; } = [];

        public bool IsReached { get; set; }

        public long Size { get; set; }

        public int Height { get; set; }
    }
}
