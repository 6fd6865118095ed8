using Wend.Engine.Runtime;
using Wend.Tests.Model;

namespace Wend.Tests.Support;

internal static class RandomViews
{
    private const int Steps = 25;

    /// <summary>
    /// After each of some random batches, checks that each view's snapshot plus its changes is the query's answer, which
    /// <paramref name="check"/> may hold against the model.
    /// </summary>
    public static void Follow(
        int siteCount,
        IEnumerable<QuerySpec> specs,
        Action<QuerySpec, ModelGraph, Answer> check,
        Action<LocalSites>? start = null)
    {
        var present = Generators.Sources.Take(1, siteCount).Single()
            .ToDictionary(source => source.Name, ModelSource? (source) => source);
        var sites = new LocalSites(siteCount).Put(present.Select(source => (source.Key, source.Value?.Text)));
        start?.Invoke(sites);
        var views = specs.Select(spec => spec with { IsSet = true })
            .Select(spec =>
                (Spec: spec, View: new LocalView(sites, spec, isPlain: false), Rows: sites.Ask(spec).Lines.ToHashSet())).ToList();

        var changeCount = 0;
        foreach (var batch in Generators.Batch.Take(Steps, 600 + siteCount))
        {
            sites.Put(batch.Select(change => (change.Name, change.Source?.Text)));
            foreach (var (name, source) in batch) present[name] = source;
            var graph = new ModelGraph(present.Values.OfType<ModelSource>());
            foreach (var (spec, view, rows) in views)
            {
                var (delta, answer) = (view.Step()!, sites.Ask(spec with { Strategy = (Strategy)(changeCount % 3) }));
                Assert.True(!delta.Added.Intersect(delta.Removed).Any() && delta.Removed.TrueForAll(rows.Remove)
                    && delta.Added.TrueForAll(rows.Add), spec.Text);
                Assert.True(rows.SetEquals(answer.Lines) && rows.Count == view.RowCount, spec.Text);
                check(spec, graph, answer);
                changeCount += delta.IsEmpty ? 0 : 1;
            }
        }
        Assert.InRange(changeCount, Steps * views.Count / 8, int.MaxValue);
    }
}
