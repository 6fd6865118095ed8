using CsCheck;

namespace Wend.Tests.Model;

/// <summary>
/// Random sources and paths over a small alphabet, so that links mostly resolve, cycles form and answers are seldom empty.
/// </summary>
internal static class Generators
{
    public static readonly string[] Names =
        ["d0.xml", "d1.xml", "d2.xml", "d3.xml", "j0.json", "j1.json", "s0.ssd", "g0.edges", "g1.edges"];

    public static readonly Gen<string> Label = AnyOf("a", "a", "b", "c");
    public static readonly Gen<string> GraphNode = Gen.Int[0, 11].Select(number => $"{number}");

    private static readonly Gen<string> Text = AnyOf("", "", "1", "2", "10", "x", " 3 ");
    private static readonly Gen<string> Symbol = AnyOf("=", "!=", "<", "<=", ">", ">=");
    private static readonly Gen<string?> Reference = AnyOf(
        null, null, null, null, null, "d0.xml", "d1.xml", "d2.xml", "d3.xml", "d0.xml#i0", "d1.xml#i1", "d2.xml#i0", "d3.xml#i1",
        "j0.json", "j0.json#/a", "j1.json#/a/1", "j1.json#/b/a", "s0.ssd#o1", "gone.xml", "i0", "i1");

    private static readonly ModelPath Any = ModelPath.Step("_", ModelPath.IsPlain);
    private static readonly ModelPath Holder = ModelPath.Step("@href").Or(ModelPath.Step("$ref")).Or(ModelPath.Step("@idref"));
    private static readonly ModelPath Down = Any.Repeat("*", 0, int.MaxValue);

    private static readonly Gen<ModelPath> Step = AnyOf(
        ModelPath.Step("a"), ModelPath.Step("a"), ModelPath.Step("b"), ModelPath.Step("c"), ModelPath.Step("^a"), Any,
        Any, Down, Down,
        ModelPath.Empty, ModelPath.Step("@id"), ModelPath.Step("->"), ModelPath.Step("^=>"), ModelPath.Step("^->"),
        ModelPath.Step("@_", step => step.StartsWith('@')),
        ModelPath.Step("(\"[ab]\")", step => step is "a" or "b"),
        ModelPath.Step("!(a|^b)", step => step is not ("a" or "^b") && ModelPath.IsPlain(step.TrimStart('^'))),
        Down.Then(Holder).Then(ModelPath.Step("->")), Down.Then(Holder).Then(ModelPath.Step("=>")),
        Holder.Then(ModelPath.Step("->")));

    public static Gen<ModelPath> Path { get; } = PathOf(depth: 3);

    /// <summary>Most of the sources, each with random content.</summary>
    public static Gen<ModelSource[]> Sources { get; } = Gen.Shuffle(Names).SelectMany(names => names[1..].Select(SourceNamed)
        .Aggregate(Gen.Const(Array.Empty<ModelSource>()), (all, next) =>
            all.Select(next, (before, source) => (ModelSource[])[.. before, source])));

    /// <summary>A few sources to put or, with no content, to delete.</summary>
    public static Gen<(string Name, ModelSource? Source)[]> Batch { get; } = AnyOf(Names)
        .SelectMany(
            name => SourceNamed(name).Select(Gen.Int[0, 4], (source, dice) => (Name: name, Source: dice == 0 ? null : source)))
        .Array[1, 4].Select(changes => changes.DistinctBy(change => change.Name).ToArray());

    public static Gen<string[]> Starts { get; } = Gen.OneOf(
        Gen.Const(Array.Empty<string>()),
        Gen.OneOf(GraphNode, AnyOf("d0.xml", "d1.xml", "j0.json", "s0.ssd", "d2.xml#/a[1]", "j1.json#/b/0")).Array[1, 4]);

    public static Gen<ModelSource> SourceNamed(string name) => System.IO.Path.GetExtension(name) switch
    {
        ".xml" => TreeOf(depth: 2).Select(ModelSource (tree) => new XmlModel(name, tree)),
        ".json" => TreeOf(depth: 2).Select(ModelSource (tree) => new JsonModel(name, tree)),
        ".ssd" => Gen.Select(Gen.Int[0, SsdModel.ObjectCount - 1], Label, Gen.Int[0, SsdModel.ObjectCount - 1]).Array[0, 5]
            .Select(ModelSource (edges) => new SsdModel(name, edges)),
        _ => Gen.Select(GraphNode, Label, GraphNode).Array[0, 18].Select(ModelSource (edges) => new EdgesModel(name, edges)),
    };

    public static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>The same values for the same seed, on every run.</summary>
    public static IEnumerable<T> Take<T>(this Gen<T> generator, int count, int seed)
    {
        var random = new PCG((uint)seed, (ulong)seed);
        for (var made = 0; made < count; made++) yield return generator.Generate(random, null, out _);
    }

    private static Gen<Tree> TreeOf(int depth) => Gen.Select(
        Label, Text, AnyOf(null, null, "i0", "i1"), Reference, depth == 0
            ? Gen.Const(Array.Empty<Tree>())
            : TreeOf(depth - 1).Array[0, 3],
        (label, text, id, reference, children) => new Tree(label, text, id, reference, children));

    private static Gen<ModelPath> PathOf(int depth)
    {
        if (depth == 0) return Step;
        var inner = PathOf(depth - 1);
        var repetition = AnyOf(
            ("*", 0, int.MaxValue),
            ("+", 1, int.MaxValue),
            ("?", 0, 1),
            ("{2}", 2, 2),
            ("{1,3}", 1, 3),
            ("{2,}", 2, int.MaxValue));
        return Gen.OneOf(
            Step,
            inner.Select(path => path.Inverse()),
            inner.Select(inner, (first, second) => first.Then(second)),
            inner.Select(inner, (first, second) => first.Or(second)),
            inner.Select(repetition, (path, bounds) => path.Repeat(bounds.Item1, bounds.Item2, bounds.Item3)),
            inner.Select(path => path.Repeat("*", 0, int.MaxValue)),
            inner.Select(ConditionOf(inner), (path, condition) => path.Where(condition)));
    }

    private static Gen<ModelCondition> ConditionOf(Gen<ModelPath> path)
    {
        var atom = Gen.OneOf(
            path.Select(ModelCondition.Reaches),
            path.Select(ModelCondition.Reaches),
            path.Select(AnyOf("1", "x"), ModelCondition.Contains),
            path.Select(Symbol, Gen.Int[1, 10], ModelCondition.Compares),
            path.Select(Symbol, AnyOf("2", "x"), ModelCondition.Compares),
            path.Select(Symbol, path, ModelCondition.Compares));
        return Gen.OneOf(
            atom,
            atom.Select(one => one.Not()),
            atom.Select(atom, (one, other) => one.And(other.Not())),
            atom.Select(atom, (one, other) => one.Or(other)));
    }
}
