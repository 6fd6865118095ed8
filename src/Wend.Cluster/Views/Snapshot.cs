using Wend.Client;
using Wend.Formats.Files;

namespace Wend.Cluster.Views;

/// <summary>
/// A view's rows at one version, taken from its query at full speed and put aside. The query holds several times their size, and
/// that version of the data, which a slow subscriber would otherwise keep in memory.
/// </summary>
internal sealed class Snapshot : IDisposable
{
    private const int MostInMemory = 256 << 10;

    private readonly Spool _spool = new(MostInMemory);
    private readonly List<Spooled> _pages = [];

    public long Version { get; private set; }

    public async Task FillAsync(IAsyncEnumerable<RowPage> pages)
    {
        await foreach (var page in pages.ConfigureAwait(false)) Add(page);
    }

    public IEnumerable<ViewEventPart> Parts()
    {
        if (_pages.Count == 0) yield return new ViewEventPart(ViewEventKind.Snapshot, Version, [], [], HasMore: false);
        foreach (var page in _pages)
        {
            var bytes = new byte[page.Length];
            using (var stream = page.Open()) stream.ReadExactly(bytes);
            ReadOnlyMemory<byte> lines = bytes;
            var rows = ViewEventPart.TakeRows(ref lines, int.MaxValue);
            yield return new ViewEventPart(ViewEventKind.Snapshot, Version, rows, [], HasMore: page != _pages[^1]);
        }
    }

    public void Dispose() => _spool.Dispose();

    private void Add(RowPage page)
    {
        Version = page.Version;
        if (page.Rows.Count == 0) return;
        using var lines = new MemoryStream(page.Rows.Sum(row => row.Length + 1));
        foreach (var row in page.Rows)
        {
            lines.Write(row.Span);
            lines.WriteByte((byte)'\n');
        }
        lines.Position = 0;
        _pages.Add(_spool.Add(lines, long.MaxValue));
    }
}
