using Wend.Engine.Runtime;

namespace Wend.Tests.Support;

/// <summary>A query with a column <c>Row</c>, and a view of it, which must agree after each write.</summary>
internal sealed class Follower(LocalSites sites, string query)
{
    private readonly LocalView _view = new(sites.Put(), new QuerySpec(query) { IsSet = true });
    private readonly HashSet<string> _lines = [.. sites.Ask(query).Lines];
    private int _writeCount;

    public string[] RowsAfter(params (string Name, string? Text)[] sources)
    {
        sites.Put(sources);
        var delta = _view.Step()!;
        var answer = sites.Ask(new QuerySpec(query) { Strategy = (Strategy)(_writeCount++ % 3) });

        Assert.True(delta.Removed.TrueForAll(_lines.Remove) && delta.Added.TrueForAll(_lines.Add), query);
        Assert.True(_lines.SetEquals(answer.Lines), query);
        return [.. answer.Rows.Select(row => row.Text("Row")!).Order(StringComparer.Ordinal)];
    }
}
