using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Cluster.Writing;

/// <summary>
/// Hands the sources of one write to its transaction as they are parsed, so that its memory does not follow its size.
/// </summary>
internal sealed class BatchedLoad(BatchParser parser, Transaction transaction, ReadSettings settings)
{
    // A link to a source that is skipped is marked, and that may turn out only after the link's document has been stored.
    private readonly List<Stored> _stored = [];

    /// <summary>Returns the last batch, which the transaction has not been given.</summary>
    public async Task<List<SourceChange>> RunAsync(IReadOnlyList<SourcePut> puts, CancellationToken cancellation)
    {
        var last = await AddAllButLastAsync(parser, puts, NoteStored, cancellation).ConfigureAwait(false);
        if (StoredTooEarly() is not { Count: > 0 } early) return last;

        await transaction.AddAsync(last, cancellation).ConfigureAwait(false);
        transaction.CloseSegments();

        // What has changed meanwhile, as a pipe has, stays as it was first read.
        bool IsAsBefore(SourceChange change) => change.Entry!.Length == early[change.Name].Length;
        SourcePut[] again = [.. puts.Where(put => early.ContainsKey(put.Name))];
        return await AddAllButLastAsync(
            parser.ForRereading(), again, batch => batch.RemoveAll(change => !IsAsBefore(change)), cancellation)
            .ConfigureAwait(false);
    }

    private async Task<List<SourceChange>> AddAllButLastAsync(
        BatchParser reader, IReadOnlyList<SourcePut> puts, Action<List<SourceChange>> inspect, CancellationToken cancellation)
    {
        // One batch is stored while the next is parsed.
        var storing = Task.CompletedTask;
        try
        {
            for (var next = 0; ;)
            {
                (var changes, next) =
                    await reader.ParseSomeAsync(puts, next, transaction.BatchBytes, cancellation).ConfigureAwait(false);
                inspect(changes);
                await storing.ConfigureAwait(false);
                if (next == puts.Count) return changes;
                storing = Task.Run(() => transaction.AddAsync(changes, cancellation), cancellation);
            }
        }
        finally
        {
            await storing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void NoteStored(List<SourceChange> changes)
    {
        if (!settings.SkipInvalid) return;
        _stored.AddRange(
            from change in changes
            let targets = (change.Content as Document)?.LinkTargets ?? []
            where targets is not []
            select new Stored(change.Name, change.Entry!.Length, Array.ConvertAll(targets, HashOf), parser.Skipped.Count));
    }

    /// <summary>By name, the documents that may link to a source which was skipped after they had been marked.</summary>
    private Dictionary<string, Stored> StoredTooEarly()
    {
        var hashes = parser.Skipped.SelectMany(UnreadTargets.NamesOfUnread).Select(HashOf).ToHashSet();
        return _stored.Where(stored => stored.SkippedCount < parser.Skipped.Count && stored.TargetHashes.Any(hashes.Contains))
            .ToDictionary(stored => stored.Name);
    }

    private static int HashOf(string name) => name.GetHashCode(StringComparison.Ordinal);

    private sealed record Stored(string Name, long Length, int[] TargetHashes, int SkippedCount);
}
