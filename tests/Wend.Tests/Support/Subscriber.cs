using Wend.Client;

namespace Wend.Tests.Support;

/// <summary>Follows a view as a program would, and checks each event against the promise.</summary>
internal sealed class Subscriber(IWendDatabase database, string view, long? since = null) : IAsyncDisposable
{
    private readonly IAsyncEnumerator<ViewEvent> _events = database.WatchAsync(view, since, Repository.Cancellation)
        .GetAsyncEnumerator(Repository.Cancellation);

    public long Version { get; private set; } = since ?? -1;

    public HashSet<string> Rows { get; } = [];

    public static string Describe(ViewEvent news) =>
        $"{news.Kind} {news.Version}"
            + string.Concat(news.Removed.Select(row => $" -{row.Value ?? row.Node}")
            .Concat(news.Added.Select(row => $" +{row.Value ?? row.Node}")).Order(StringComparer.Ordinal));

    /// <summary>The next event that is not a progress mark, in short.</summary>
    public async Task<string> NextAsync()
    {
        while (true)
        {
            if (await TakeAsync() is { Kind: not ViewEventKind.Progress } news) return Describe(news);
        }
    }

    public async Task<List<ViewEvent>> UntilAsync(long version)
    {
        List<ViewEvent> events = [];
        while (Version < version) events.Add(await TakeAsync());
        return events;
    }

    public ValueTask DisposeAsync() => _events.DisposeAsync();

    private async Task<ViewEvent> TakeAsync()
    {
        Assert.True(await _events.MoveNextAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(2)));
        var news = _events.Current;
        if (news.Kind == ViewEventKind.Snapshot) Rows.Clear();
        else Assert.InRange(news.Version, Version + 1, long.MaxValue);
        Assert.All(news.Removed, row => Assert.True(Rows.Remove(row.ToString()) || since is not null));
        Assert.All(news.Added, row => Assert.True(Rows.Add(row.ToString())));
        Version = news.Version;
        return news;
    }
}
