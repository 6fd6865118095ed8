using CsCheck;
using Wend.Engine.Runtime;
using Wend.Tests.Model;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Joins;

public class SelectProperties
{
    private static readonly ModelPath Down = ModelPath.Step("_", ModelPath.IsPlain).Repeat("*", 0, int.MaxValue);

    private static readonly Gen<ModelPath> Root = Label.Select(label => Down.Then(ModelPath.Step(label)));

    // Parts that the obvious evaluator below lacks. For these, a view is held against the query run afresh.
    private static readonly string[] Others =
    [
        "select L, n: count(*), s: sum(Y), least: min(Y), most: max(Y), mean: avg(Y) from _*.a X, X.?L Y group by L",
        "select X, L, Y from [a] X, X.?L Y",
        "select X, all: list(Y), kinds: count(distinct Y) from _*.b X, X._ Y group by X having count(*) > 1",
        "select X, copy(X), position(X) from _.a X order by X desc, id(X) limit 4",
        "select v: V(X) {X, at: id(X)} from _*.c X union select v: V(Y) {X: Y, in: source(Y)} from _*.b Y",
        "select X, inner: (select Y, n: count(Y._) from X._ Y order by Y limit 2) from _._ X",
        "select X from _*.c X where X = max(select Y from _*.b Y where Y < 11)",
        "select X, G.c from (select B from _*.b B limit 5) G, _*.a X where X = G",
        "select n: count(_*.a)",
    ];

    public static TheoryData<int> SiteCounts => [1, 2, 3, 5, 8];

    [Theory, MemberData(nameof(SiteCounts))]
    public void Queries_and_views_with_joins_negation_and_aggregates_equal_the_obvious_evaluator(int siteCount)
    {
        var joins = Gen.Select(
            Root,
            Generators.Path,
            Root,
            Gen.OneOf(Generators.Path, Gen.Const(ModelPath.Empty)),
            Gen.Int[0, 4],
            Join.Of)
            .Take(15, 700 + siteCount).DistinctBy(join => join.Text).ToDictionary(join => join.Text);

        RandomViews.Follow(siteCount, joins.Keys.Concat(Others).Select(text => new QuerySpec(text)), (spec, graph, answer) =>
            Assert.True(
                joins.GetValueOrDefault(spec.Text)?.RowsIn(graph).ToHashSet().SetEquals(answer.Lines) != false, spec.Text));
    }

    /// <summary>A query, and its rows by nested loops over the model.</summary>
    private sealed record Join(string Text, Func<ModelGraph, IEnumerable<string>> RowsIn)
    {
        public static Join Of(ModelPath left, ModelPath leftKey, ModelPath right, ModelPath rightKey, int shape)
        {
            var byIdentity = shape == 4;
            var (xs, ys, test) =
                ($"({left.Text}) X", $"({right.Text}) Y", $"X.({leftKey.Text}) {(byIdentity ? "is" : "=")} Y.({rightKey.Text})");
            IEnumerable<(string X, string[] Ys)> Matches(ModelGraph graph)
            {
                string[] Ends(ModelPath path, IEnumerable<string> starts) =>
                    [.. starts.SelectMany(start => path.EndsFrom(graph, start).Keys).Distinct()];
                HashSet<string> Keys(ModelPath path, string node) =>
                    [.. Ends(path, [node]).Select(end => byIdentity ? end : graph.Texts[end] ?? $"#{end}")];
                var keyed = Ends(right, graph.Starts).ToDictionary(y => y, y => Keys(rightKey, y));
                return from x in Ends(left, graph.Starts)
                       let keys = Keys(leftKey, x)
                       select (x, keyed.Keys.Where(y => keys.Overlaps(keyed[y])).ToArray());
            }

            return shape switch
            {
                0 => new(
                    $"select x: id(X) from {xs} where not exists (select Y from {ys} where {test})",
                    graph => Matches(graph).Where(match => match.Ys is []).Select(match => $$"""{"x":"{{match.X}}"}""")),
                1 => new(
                    $"select x: id(X), n: count(Y) from {xs}, {ys} where {test} group by id(X)",
                    graph => Matches(graph).Where(match => match.Ys is not [])
                        .Select(match => $$"""{"x":"{{match.X}}","n":{{match.Ys.Length}}}""")),
                2 => new(
                    $"select x: id(X), n: count(select Y from {ys} where {test}) from {xs}",
                    graph => Matches(graph).Select(match => $$"""{"x":"{{match.X}}","n":{{match.Ys.Length}}}""")),
                _ => new(
                    $"select x: id(X), y: id(Y) from {xs}, {ys} where {test}",
                    graph => Matches(graph).SelectMany(match => match.Ys, (match, y) => $$"""{"x":"{{match.X}}","y":"{{y}}"}""")),
            };
        }
    }
}
