using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Spread;

/// <summary>
/// The coordinator's side of finding pairs and routes in a product graph that stays with the workers. It hands out the starts in
/// answer order, as many at a time as the workers have room for, and merges the rows of each batch.
/// </summary>
internal sealed class SpreadPairs(int stage, QuerySpec spec, WorkerTeam team)
{
    private const int FirstBatch = 16;

    /// <summary>A batch should leave most of a query's memory free, since the next may reach more.</summary>
    private const int ShareOfMemory = 8;

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync()
    {
        var wanted = spec.Limit;
        await foreach (var _ in SearchesAsync())
        {
            if (spec.Witness) await team.ExchangeAsync(new TraceRoutes(stage));
            await foreach (var page in new MergedRows(team, wanted).PagesAsync())
            {
                wanted -= page.Count;
                yield return page;
            }
            if (wanted == 0) break;
        }
    }

    public async Task<long> CountAsync()
    {
        var count = 0L;
        await foreach (var replies in SearchesAsync())
        {
            count += replies.Sum(reply => reply!.EndCount);
            if (count >= spec.Limit) break;
        }
        return count;
    }

    /// <summary>Leaves all pairs with the workers of their ends.</summary>
    public Task LeaveAsync() => SearchAsync(Origins.Each, []);

    private async IAsyncEnumerable<PieceSearched?[]> SearchesAsync()
    {
        if (spec is { Witness: true, Pairs: false })
        {
            yield return await SearchAsync(Origins.Together, []);
            yield break;
        }

        var mostMarks = (spec.Limits[Limit.QueryMemory] << 20) / ShareOfMemory / SpreadPiece.BytesPerMark;
        var (batch, batchLength) = (new List<byte[]>(), (long)FirstBatch);
        await foreach (var page in new MergedRows(team, long.MaxValue, count => new NextStarts(stage, count)).PagesAsync())
        {
            foreach (var start in page)
            {
                batch.Add(start.ToArray());
                if (batch.Count < batchLength) continue;

                var replies = await SearchAsync(Origins.Listed, [.. batch]);
                yield return replies;
                var markCount = Math.Max(batchLength, replies.Max(reply => reply!.MarkCount));
                batchLength = Math.Clamp(batchLength * mostMarks / markCount, 1, 4 * batchLength);
                batch.Clear();
            }
        }
        if (batch.Count > 0) yield return await SearchAsync(Origins.Listed, [.. batch]);
    }

    private Task<PieceSearched?[]> SearchAsync(Origins origins, byte[][] starts) =>
        team.ExchangeAsync(_ => new SearchPiece(stage, origins, starts), new SearchPiece(stage, Origins.AsBefore, []));
}
