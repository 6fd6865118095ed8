namespace Wend.Tests.Model;

/// <summary>The data model in its plainest form: strings for nodes, and lists of edges and links.</summary>
internal sealed class ModelGraph
{
    private readonly List<(string From, string Label, string To)> _edges = [];
    private readonly List<(string Holder, string Uri)> _links = [];

    public ModelGraph(IEnumerable<ModelSource> sources)
    {
        foreach (var source in sources) source.AddTo(this);
        foreach (var (holder, uri) in _links)
        {
            foreach (var target in Fragments.GetValueOrDefault(uri, [])) AddEdge(holder, "->", target);
            foreach (var target in Fragments.GetValueOrDefault(uri.Split('#')[0], [])) AddEdge(holder, "=>", target);
        }
        Steps = _edges.Concat(_edges.Select(edge => (From: edge.To, Label: "^" + edge.Label, To: edge.From)))
            .ToLookup(edge => edge.From, edge => (edge.Label, edge.To));
    }

    public HashSet<string> Starts { get; } = [];

    /// <summary>Every node, with its text if it has one.</summary>
    public Dictionary<string, string?> Texts { get; } = [];

    /// <summary>For elements, the text that is not in their children.</summary>
    public Dictionary<string, string> OwnTexts { get; } = [];

    public Dictionary<string, string> Parents { get; } = [];

    /// <summary>The nodes that each URI names.</summary>
    public Dictionary<string, string[]> Fragments { get; } = [];

    /// <summary>From each node: its edges and links by label or arrow, and those into it behind <c>^</c>.</summary>
    public ILookup<string, (string Step, string To)> Steps { get; }

    public void AddDocument(string name)
    {
        Starts.Add(name);
        Texts[name] = null;
        Fragments[name] = [name];
    }

    public void AddChild(string parent, string label, string child, string? text)
    {
        AddEdge(parent, label, child);
        Texts[child] = text?.Trim();
        Parents[child] = parent;
    }

    public void AddEdge(string from, string label, string to) => _edges.Add((from, label, to));

    public void AddLink(string holder, string uri) => _links.Add((holder, uri));
}
