using Wend.Languages.Paths;
using Wend.Languages.Schemas;
using Wend.Schemas.Guides;

namespace Wend.Schemas.Graphs;

/// <summary>
/// A graph schema from guides. A guide is the most specific deterministic schema of its data, so each path is a class, and those
/// that look alike are made one. An edge is required if every node of the path has it.
/// </summary>
internal sealed class SchemaInference(bool ofRequired)
{
    /// <summary>The schema of no data.</summary>
    public const string OfNothing = "root Root { }";

    private readonly List<(string Label, bool IsRoot, (string Label, Func<string> Target)[] Edges)> _classes = [];
    private readonly Dictionary<string, int> _numbers = [];
    private readonly Identifiers _identifiers = new();
    private readonly Dictionary<int, string> _names = [];
    private readonly Queue<int> _unwritten = [];

    public IEnumerable<string> LinesOf(IEnumerable<Guide> guides)
    {
        foreach (var guide in guides.Where(guide => guide.Paths[0].Count > 0)) NameOf(Add(guide));
        if (_unwritten.Count == 0) yield return OfNothing;
        while (_unwritten.TryDequeue(out var number))
        {
            var (_, isRoot, edges) = _classes[number];
            string[] members =
                [.. edges.Select(edge => $"{edge.Label}: {edge.Target()}"), .. ofRequired ? ["..."] : Array.Empty<string>()];
            yield return LineOf((isRoot ? "root " : "") + _names[number], members);
        }
    }

    public static string LineOf(string head, string[] members) => members.Sum(member => member.Length + 2) < 90
        ? $"{head} {{ {string.Join(", ", members)} }}"
        : $"{head} {{\n  {string.Join(",\n  ", members)}\n}}";

    private static string? TypeOf(PathFacts leaf) =>
        Array.Find(GraphSchema.BuiltIn, type => type.Values?.Sum(kind => leaf.Kinds[(int)kind]) == leaf.Count)?.Name;

    private string NameOf(int number)
    {
        if (_names.TryGetValue(number, out var name)) return name;
        _unwritten.Enqueue(number);
        return _names[number] = _identifiers.For(_classes[number].IsRoot ? "Root" : _classes[number].Label);
    }

    // Children are settled before their parent. Only the way back to an earlier path is not, and that is known by the path.
    private int Add(Guide guide)
    {
        var (children, classes, scope) = (guide.Children(), new int[guide.Paths.Count], _classes.Count);
        var targets = new (string Key, Func<string> Name)[classes.Length];
        for (var path = classes.Length - 1; path >= 0; path--)
        {
            var facts = guide.Paths[path];
            if (facts.Same is { } same)
            {
                targets[path] = ($"path {scope} {same}", () => targets[same].Name());
            }
            else if ((facts.IsCut ? "any" : path > 0 && !children.Contains(path) ? TypeOf(facts) : null) is { } type)
            {
                targets[path] = (type, () => type);
            }
            else
            {
                // An optional edge is among the required ones only as the way to a class that requires something.
                bool IsRequired(int child) => ofRequired && guide.Paths[child].Holders == facts.Count;
                string MemberFor(int child) => $"{new NamedLabel(guide.Paths[child].Label)}{(IsRequired(child) ? "!" : "")}";
                int[] edges =
                [
                    .. children[path].Where(child =>
                        !ofRequired || IsRequired(child) || !GraphSchema.BuiltIn.Any(known => known.Name == targets[child].Key)),
                ];
                var key = $"{path == 0} {string.Join(' ', edges.Select(child => $"{MemberFor(child)} {targets[child].Key}"))}";
                if (_numbers.TryAdd(key, _classes.Count)) _classes.Add(default);
                var number = classes[path] = _numbers[key];
                _classes[number] =
                    (facts.Label, path == 0, Array.ConvertAll(edges, child => (MemberFor(child), targets[child].Name)));
                targets[path] = ofRequired && edges is [] && path > 0
                    ? ("any", () => "any")
                    : ($"{number}", () => NameOf(number));
            }
        }

        return classes[0];
    }
}
