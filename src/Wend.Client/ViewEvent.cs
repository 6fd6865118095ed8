namespace Wend.Client;

/// <summary>What a <see cref="ViewEvent"/> tells.</summary>
public enum ViewEventKind
{
    /// <summary>The added rows are all the rows, and replace whatever the subscriber holds.</summary>
    Snapshot = 0,

    /// <summary>One version added and removed rows.</summary>
    Change = 1,

    /// <summary>No version after the last event, up to this one, changed the view.</summary>
    Progress = 2,
}

/// <summary>News of a view, whole for one version. No row is both added and removed.</summary>
/// <param name="Kind">What it tells.</param>
/// <param name="Version">The version, from which a later subscription can resume.</param>
/// <param name="Added">The rows that came.</param>
/// <param name="Removed">The rows that went.</param>
public sealed record ViewEvent(ViewEventKind Kind, long Version, IReadOnlyList<Row> Added, IReadOnlyList<Row> Removed);

/// <summary>A view in a database.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Query">Its query's text.</param>
/// <param name="Rows">Its number of rows at <paramref name="Version"/>.</param>
/// <param name="Version">The version that it has reached.</param>
/// <param name="Lag">The versions by which that is behind the database.</param>
/// <param name="Memory">An estimate of the bytes that its state and its log take.</param>
public sealed record ViewInfo(string Name, string Query, long Rows, long Version, long Lag, long Memory)
{
    /// <summary>Why the view has stopped, if it has. It tries again when its data changes, or when it is created again.</summary>
    public string? Failure { get; init; }

    /// <summary>What the view is doing.</summary>
    public ViewStatus State { get; init; }
}

/// <summary>What a view is doing.</summary>
public enum ViewStatus
{
    /// <summary>It follows the changes to its data.</summary>
    Live = 0,

    /// <summary>
    /// It is running its whole query. Its rows are those from before, and its memory is what it has taken so far.
    /// </summary>
    Filling = 1,

    /// <summary>It has stopped, and <see cref="ViewInfo.Failure"/> says why.</summary>
    Failed = 2,
}

/// <summary>A bounded part of an event, as it crosses the wire.</summary>
internal sealed record ViewEventPart(
    ViewEventKind Kind, long Version, IReadOnlyList<ReadOnlyMemory<byte>> Added,
    IReadOnlyList<ReadOnlyMemory<byte>> Removed, bool HasMore)
{
    private const int MostRows = 1000;

    /// <summary>Only on a stream of several views, which cannot be resumed.</summary>
    public string? View { get; init; }

    /// <param name="version">The version.</param>
    /// <param name="added">Rows, with a line break after each.</param>
    /// <param name="removed">Likewise.</param>
    public static IEnumerable<ViewEventPart> OfChange(long version, ReadOnlyMemory<byte> added, ReadOnlyMemory<byte> removed)
    {
        while (!added.IsEmpty || !removed.IsEmpty)
        {
            var going = TakeRows(ref removed, MostRows);
            var coming = TakeRows(ref added, MostRows - going.Count);
            yield return new ViewEventPart(
                ViewEventKind.Change, version, coming, going, HasMore: !added.IsEmpty || !removed.IsEmpty);
        }
    }

    /// <summary>Joins parts into events. Those of an event that never ends are dropped with it.</summary>
    public static async IAsyncEnumerable<ViewEvent> JoinAsync(IAsyncEnumerable<ViewEventPart> parts)
    {
        List<Row> added = [], removed = [];
        await foreach (var part in parts.ConfigureAwait(false))
        {
            added.AddRange(part.Added.Select(row => new Row(row)));
            removed.AddRange(part.Removed.Select(row => new Row(row)));
            if (part.HasMore) continue;
            yield return new ViewEvent(part.Kind, part.Version, added, removed);
            (added, removed) = ([], []);
        }
    }

    public static List<ReadOnlyMemory<byte>> TakeRows(ref ReadOnlyMemory<byte> lines, int most)
    {
        List<ReadOnlyMemory<byte>> rows = [];
        for (; rows.Count < most && !lines.IsEmpty; lines = lines[(rows[^1].Length + 1)..])
        {
            rows.Add(lines[..lines.Span.IndexOf((byte)'\n')]);
        }
        return rows;
    }
}
