using Wend.Engine.Runtime;

namespace Wend.Tests.Support;

/// <summary>A query with a column <c>Row</c>, and a view of it, which must agree after each write.</summary>
internal sealed class Follower(LocalSites sites, string query)
{
    private LocalView _view = ViewOf(sites.Put(), query);
    private HashSet<string> _lines = [.. sites.Ask(query).Lines];
    private int _writeCount;
    private int _refillCount;

    public string[] RowsAfter(params (string Name, string? Text)[] sources)
    {
        sites.Put(sources);
        var answer = sites.Ask(new QuerySpec(query) { Strategy = (Strategy)(_writeCount++ % 3) });
        if (_view.Step() is { } delta)
        {
            Assert.True(delta.Removed.TrueForAll(_lines.Remove) && delta.Added.TrueForAll(_lines.Add), query);
        }
        else
        {
            // A view that has gathered many values which it no longer needs is filled again.
            (_view, _lines) = (ViewOf(sites, query), [.. answer.Lines]);
            Assert.InRange(++_refillCount, 1, 1 + (_writeCount / 8));
        }
        Assert.True(_lines.SetEquals(answer.Lines) && _lines.Count == _view.RowCount, query);
        return [.. answer.Rows.Select(row => row.Text("Row")!).Order(StringComparer.Ordinal)];
    }

    private static LocalView ViewOf(LocalSites sites, string query) => new(sites, new QuerySpec(query) { IsSet = true });
}
