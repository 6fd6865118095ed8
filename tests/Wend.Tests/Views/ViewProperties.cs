using System.Text.Json;
using CsCheck;
using Wend.Cluster.Writing;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Tests.Model;

namespace Wend.Tests.Views;

public class ViewProperties
{
    private const int ViewsPerSeed = 14;
    private const int Steps = 40;

    private static readonly ModelPath Loop = ModelPath.Step("a").Or(ModelPath.Step("b")).Repeat("+", 1, int.MaxValue);

    // A ring with a few chords, so that one edge cuts off or joins a large cycle.
    private static readonly Gen<(string From, string Label, string To)> RingEdge =
        Gen.Select(Gen.Int[0, 39], Gen.Int[0, 9], Generators.Label,
            (from, chord, label) => chord == 0 ? ($"{from}", label, $"{from * 7 % 40}") : ($"{from}", "a", $"{(from + 1) % 40}"));

    public static TheoryData<int> SiteCounts => [1, 2, 3, 5, 8];

    [Theory, MemberData(nameof(SiteCounts))]
    public void After_each_batch_the_snapshot_plus_the_changes_equals_the_obvious_evaluator(int siteCount)
    {
        var ring = new EdgesModel("ring.edges", [.. Enumerable.Range(0, 40).Select(at => ($"{at}", "a", $"{(at + 1) % 40}"))]);
        var present = Generators.Sources.Take(1, siteCount).Single().Append(ring)
            .ToDictionary(source => source.Name, ModelSource? (source) => source);
        var sites = new LocalSites(siteCount).Put(present.Select(source => (source.Key, source.Value?.Text)));
        var views = Gen.Select(Generators.Path, Generators.Starts, Gen.Bool).Take(ViewsPerSeed, 200 + siteCount)
            .Append((Loop, ["0"], false)).Append((Loop, [], true))
            .Select(view => new Followed(sites, view.Item1, view.Item2, view.Item3)).ToList();

        var changeCount = 0;
        foreach (var (batch, removed, added, isPatch) in Gen.Select(
            Generators.Batch,
            RingEdge.Array[0, 2],
            RingEdge.Array[0, 12],
            Gen.Bool).Take(Steps, 300 + siteCount))
        {
            if (isPatch)
            {
                static string[][] Lists((string From, string Label, string To)[] edges) =>
                    [.. edges.Select(edge => (string[])[edge.From, edge.Label, edge.To])];
                var patch = JsonSerializer.Serialize(new { add = Lists(added), remove = Lists(removed) });
                sites.Apply(GraphPatch.Read(ring.Name, Format.Edges, patch));
                present[ring.Name] = ring = ring with { Edges = [.. ring.Edges.Except(removed).Union(added)] };
            }
            else
            {
                sites.Put(batch.Select(change => (change.Name, change.Source?.Text)));
                foreach (var (name, source) in batch) present[name] = source;
            }
            var graph = new ModelGraph(present.Values.OfType<ModelSource>());
            changeCount += views.Count(view => view.Follow(graph));
        }
        Assert.InRange(changeCount, Steps * 3, int.MaxValue);
    }

    /// <summary>A view, and the rows that a subscriber to it would hold.</summary>
    private sealed class Followed
    {
        private readonly LocalSites _sites;
        private readonly ModelPath _path;
        private readonly QuerySpec _spec;
        private readonly LocalView _view;
        private readonly HashSet<string> _rows;

        public Followed(LocalSites sites, ModelPath path, string[] from, bool pairs)
        {
            (_sites, _path, _spec) = (sites, path, new QuerySpec(path.Text) { From = [.. from], Pairs = pairs });
            _view = new LocalView(sites, _spec);
            _rows = [.. sites.Ask(_spec).Rows.Select(row => row.GetRawText())];
            Assert.Equal(_rows.Count, _view.RowCount);
        }

        /// <summary>Returns whether the answer changed.</summary>
        public bool Follow(ModelGraph graph)
        {
            var delta = _view.Step()!;
            var what = $"{_spec.Text} from [{string.Join(", ", _spec.From)}], pairs {_spec.Pairs}";
            Assert.True(!delta.Added.Intersect(delta.Removed).Any() && delta.Removed.TrueForAll(_rows.Remove)
                && delta.Added.TrueForAll(_rows.Add), what);
            Assert.True(
                _rows.SetEquals(_sites.Ask(_spec).Rows.Select(row => row.GetRawText())) && _rows.Count == _view.RowCount, what);

            var starts = _spec.From.IsEmpty ? graph.Starts : _spec.From.Where(graph.Texts.ContainsKey);
            var expected = starts.SelectMany(
                start => _path.EndsFrom(graph, start).Keys, (start, end) => (_spec.Pairs ? start : null, (string?)end));
            var held = _rows.Select(row => JsonElement.Parse(row)).Select(row => (row.Text("from"), row.Text("node")));
            Assert.True(expected.ToHashSet().SetEquals(held), what);
            return !delta.IsEmpty;
        }
    }
}
