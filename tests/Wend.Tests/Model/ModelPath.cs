using System.Globalization;

namespace Wend.Tests.Model;

/// <summary>A place that a path can be at: a node of the data, or a position along a route that is being checked.</summary>
internal readonly record struct Place(string Node, int Position = 0);

/// <summary>The steps that can be taken from a place, in a graph that also decides conditions.</summary>
internal sealed record Walk(ModelGraph Graph, Func<Place, IEnumerable<(string Step, Place To)>> StepsFrom)
{
    public static Walk Over(ModelGraph graph) =>
        new(graph, place => graph.Steps[place.Node].Select(step => (step.Step, new Place(step.To))));
}

/// <summary>
/// The slow and obvious evaluator: a path is its text, and a function from places to places, with their least distances.
/// </summary>
internal sealed record ModelPath(string Text, Func<Walk, Dictionary<Place, int>, bool, Dictionary<Place, int>> Follow)
{
    public static ModelPath Empty { get; } = new("()", (_, places, _) => places);

    public static ModelPath Step(string text, Func<string, bool> matches) => new(text, (walk, places, backward) => Least(
        from place in places
        from step in walk.StepsFrom(place.Key)
        where matches(backward ? (step.Step.StartsWith('^') ? step.Step[1..] : "^" + step.Step) : step.Step)
        select KeyValuePair.Create(step.To, place.Value + 1)));

    public static ModelPath Step(string text) => Step(text, step => step == text);

    public static bool IsPlain(string step) => step[0] is not ('@' or '^' or '-' or '=');

    public ModelPath Inverse() => new($"^({Text})", (walk, places, backward) => Follow(walk, places, !backward));

    public ModelPath Then(ModelPath next) => new($"({Text}.{next.Text})", (walk, places, backward) => backward
        ? Follow(walk, next.Follow(walk, places, true), true)
        : next.Follow(walk, Follow(walk, places, false), false));

    public ModelPath Or(ModelPath other) =>
        new($"({Text}|{other.Text})", (walk, places, backward) =>
            Least(Follow(walk, places, backward).Concat(other.Follow(walk, places, backward))));

    public ModelPath Repeat(string suffix, int min, int max) => new($"({Text}){suffix}", (walk, places, backward) =>
    {
        for (var done = 0; done < min; done++) places = Follow(walk, places, backward);
        for (var done = min; done < max; done++)
        {
            var more = Least(places.Concat(Follow(walk, places, backward)));
            if (more.Count == places.Count && more.Values.Sum() == places.Values.Sum()) break;
            places = more;
        }
        return places;
    });

    public ModelPath Where(ModelCondition condition)
    {
        ModelPath test = new($"[{condition.Text}]", (walk, places, _) =>
            places.Where(place => condition.Holds(walk.Graph, place.Key.Node)).ToDictionary());
        return Then(test) with { Text = $"({Text})[{condition.Text}]" };
    }

    /// <summary>The ends from one node, with the length of a shortest route to each.</summary>
    public Dictionary<string, int> EndsFrom(ModelGraph graph, string start) =>
        Follow(Walk.Over(graph), new() { [new Place(start)] = 0 }, false).ToDictionary(end => end.Key.Node, end => end.Value);

    /// <summary>Whether the data has this very route, and the path matches all of it.</summary>
    public bool Matches(ModelGraph graph, string[] nodes, string[] steps)
    {
        var along = new Walk(graph, place =>
            place.Position < steps.Length && graph.Steps[place.Node].Contains((steps[place.Position], nodes[place.Position + 1]))
                ? [(steps[place.Position], new Place(nodes[place.Position + 1], place.Position + 1))]
                : []);
        return nodes.Length == steps.Length + 1
            && Follow(along, new() { [new Place(nodes[0])] = 0 }, false).ContainsKey(new Place(nodes[^1], steps.Length));
    }

    public override string ToString() => Text;

    private static Dictionary<Place, int> Least(IEnumerable<KeyValuePair<Place, int>> places) =>
        places.AggregateBy(place => place.Key, int.MaxValue, (least, place) => Math.Min(least, place.Value)).ToDictionary();
}

internal sealed class ModelCondition(string text, Func<ModelGraph, string, bool> holds)
{
    private readonly Dictionary<(ModelGraph, string), bool> _known = [];

    public string Text => text;

    public static ModelCondition Reaches(ModelPath path) =>
        new($"({path})", (graph, node) => path.EndsFrom(graph, node).Count > 0);

    public static ModelCondition Contains(ModelPath path, string part) =>
        new($"contains({path}, \"{part}\")", (graph, node) => TextsOf(path, graph, node).Any(found => found.Contains(part)));

    public static ModelCondition Compares(ModelPath path, string symbol, int number) =>
        new($"({path}) {symbol} {number}", (graph, node) =>
            TextsOf(path, graph, node)
                .Any(found => decimal.TryParse(found, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
                && Accepts(symbol, value.CompareTo(number))));

    public static ModelCondition Compares(ModelPath path, string symbol, string constant) =>
        new($"\"{constant}\" {symbol} ({path})", (graph, node) =>
            TextsOf(path, graph, node).Any(found => Accepts(symbol, string.CompareOrdinal(constant, found))));

    public static ModelCondition Compares(ModelPath left, string symbol, ModelPath right) =>
        new($"({left}) {symbol} ({right})", (graph, node) =>
            TextsOf(left, graph, node)
                .Any(one => TextsOf(right, graph, node).Any(other => Accepts(symbol, string.CompareOrdinal(one, other)))));

    public bool Holds(ModelGraph graph, string node) =>
        _known.TryGetValue((graph, node), out var known) ? known : _known[(graph, node)] = holds(graph, node);

    public ModelCondition Not() => new($"not ({Text})", (graph, node) => !Holds(graph, node));

    public ModelCondition And(ModelCondition other) =>
        new($"({Text} and {other.Text})", (graph, node) => Holds(graph, node) && other.Holds(graph, node));

    public ModelCondition Or(ModelCondition other) =>
        new($"({Text} or {other.Text})", (graph, node) => Holds(graph, node) || other.Holds(graph, node));

    private static IEnumerable<string> TextsOf(ModelPath path, ModelGraph graph, string node) =>
        path.EndsFrom(graph, node).Keys.Select(end => graph.Texts[end]).OfType<string>();

    private static bool Accepts(string symbol, int order) => symbol switch
    {
        "=" => order == 0,
        "!=" => order != 0,
        "<" => order < 0,
        "<=" => order <= 0,
        ">" => order > 0,
        _ => order >= 0,
    };
}
