using Wend.Graph.Collections;

namespace Wend.Engine.Runtime;

/// <summary>Merges the workers' sorted rows, holding one page of each at a time.</summary>
/// <param name="team">The workers.</param>
/// <param name="limit">The most rows wanted.</param>
/// <param name="requestFor">Makes the request for up to so many rows, if that is not <see cref="NextRows"/>.</param>
internal sealed class MergedRows(WorkerTeam team, long limit, Func<long, WorkRequest<Fields>>? requestFor = null)
{
    private readonly Func<long, WorkRequest<Fields>> _requestFor = requestFor ?? (count => new NextRows(count));

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync()
    {
        var wanted = limit;
        List<Cursor> cursors =
            [.. (await team.AskAllAsync(_requestFor(wanted))).Select((page, worker) => new Cursor(worker, page))];
        cursors.RemoveAll(cursor => !cursor.MoveNext());

        List<ReadOnlyMemory<byte>> rows = [];
        while (wanted > 0 && cursors.Count > 0)
        {
            var least = cursors.Aggregate((best, next) => next.Key.Span.SequenceCompareTo(best.Key.Span) < 0 ? next : best);
            bool hasRow;
            do rows.Add(least.Row);
            while ((hasRow = least.MoveNext()) & --wanted > 0 && least.HasSameKey);
            if (hasRow) continue;

            yield return rows;
            rows = [];
            if (least.HasMorePages && wanted > 0) least.Load(await team.AskAsync(least.Worker, _requestFor(wanted)));
            if (!least.MoveNext()) cursors.Remove(least);
        }
        if (rows.Count > 0) yield return rows;
    }

    private sealed class Cursor(int worker, Fields page)
    {
        private ReadOnlyMemory<byte> _unread = page.Packed;

        public int Worker => worker;

        public bool HasMorePages { get; private set; } = page.HasMore;

        public ReadOnlyMemory<byte> Key { get; private set; }

        public bool HasSameKey { get; private set; }

        public ReadOnlyMemory<byte> Row { get; private set; }

        public void Load(Fields next) => (_unread, HasMorePages) = (next.Packed, next.HasMore);

        /// <summary>False at the end of the page.</summary>
        public bool MoveNext()
        {
            if (_unread.IsEmpty) return false;
            var key = Packing.TakeField(ref _unread);
            HasSameKey = key.IsEmpty;
            if (!HasSameKey) Key = key;
            Row = Packing.TakeField(ref _unread);
            return true;
        }
    }
}
