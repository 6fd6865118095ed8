using System.Text;
using Wend.Client;
using Wend.Cluster.Catalog;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Messages;
using Wend.Cluster.Writing.Json;
using Wend.Engine.Lowering.Rules;
using Wend.Formats;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Graph.Collections;

namespace Wend.Cluster.Writing;

/// <summary>
/// Turns users' writes into transactions. Whatever a write relies on is read at one version and stated as a premise,
/// which the sequencer checks as it commits, so no lock is held.
/// </summary>
internal sealed class Writes(
    IPost post, SiteLayout layout, SegmentCache? cache, SourceCatalog catalog, HistoryArchive archive, Limits limits)
{
    private const int LongestName = 4096;
    private const int LongestKey = 255;
    private const int MostAttempts = 200;
    private const int MostInterruptions = 5;

    public static TimeSpan RenewEvery { get; } = TimeSpan.FromSeconds(15);

    public async Task<WriteResult> WriteAsync(WriteBatch batch, WriteConditions? given, CancellationToken cancellation)
    {
        var conditions = given ?? WriteConditions.None;
        string[] names = [.. batch.Put.Select(put => put.Name), .. batch.Delete];
        CheckNames(names);
        string[] rootless = [.. batch.Put.Where(put => put.GivenRoot is null && MayBeDocument(put)).Select(put => put.Name)];
        return await RetryAsync(conditions, isRepeatable: true, async transaction =>
        {
            transaction.GivenTime = batch.Time;

            // The rules are no premise: writers that know nothing of each other should not have to repeat their writes.
            var kept = await catalog.RulesForAsync(rootless, cancellation).ConfigureAwait(false);
            var parser = new BatchParser(batch.Read, limits, cache is null ? null : transaction) { Kept = kept };
            var changes =
                await new BatchedLoad(parser, transaction, batch.Read).RunAsync(batch.Put, cancellation).ConfigureAwait(false);
            changes.AddRange(batch.Delete.Select(name => new SourceChange(name, null)));

            var needsSources = conditions.AreOnNames || (batch.DeleteMustExist && batch.Delete.Count > 0);
            var found = needsSources && !transaction.IsRepeat
                ? await catalog.FindAsync(names, cancellation).ConfigureAwait(false)
                : null;
            var premise = transaction.IsRepeat ? null : Check(conditions, names, found, PremiseScope.Sources);
            if (batch.DeleteMustExist && found is not null
                && batch.Delete.Except(found.Sources.Select(source => source.Name)).FirstOrDefault() is { } absent)
            {
                throw Problems.NoSuchSource(absent);
            }

            var fingerprint = batch.Delete.Aggregate(parser.Fingerprint, (sum, name) => sum + BatchParser.HashOf(name));
            return await transaction.CommitAsync(changes, premise, fingerprint, cancellation).ConfigureAwait(false) is { } version
                ? parser.ResultAt(version)
                : null;
        }, cancellation).ConfigureAwait(false);
    }

    public Task<WriteResult> PatchAsync(string name, string patch, WriteConditions? given, CancellationToken cancellation)
    {
        var conditions = given ?? WriteConditions.None;
        var fingerprint = BatchParser.HashOf($"{name}\n{patch}");
        return RetryAsync(conditions, isRepeatable: true, async transaction =>
        {
            var (changes, premise) = transaction.IsRepeat
                ? ([], null)
                : await ReadPatchAsync(name, patch, conditions, transaction, cancellation).ConfigureAwait(false);
            return await transaction.CommitAsync(changes, premise, fingerprint, cancellation).ConfigureAwait(false) is { } version
                ? new WriteResult(version)
                : null;
        }, cancellation);
    }

    /// <summary>Restores the sources, and adds the backup's views to <paramref name="views"/> for the caller to create.</summary>
    public Task<WriteResult> RestoreAsync(
        Stream backup, bool replace, WriteConditions conditions, List<ViewDefinition> views, CancellationToken cancellation) =>
        RetryAsync(conditions.ForRestore(), isRepeatable: false, async transaction =>
        {
            using var hashed = new HashedStream(backup);
            using var history = new HistoryBackup(archive, transaction);
            var reader = new BackupReader(hashed, transaction, limits, views) { History = history };
            var (changes, restored) = await RestoreInBatchesAsync(reader, transaction, cancellation).ConfigureAwait(false);
            transaction.LeastVersion = CommitOrder.Above(reader.Version, DateTimeOffset.UtcNow);
            var fingerprint = BatchParser.HashOf($"restore {replace} {hashed.Hash}");
            CheckNames([.. restored]);
            var present = await catalog.ListAsync("", cancellation).ConfigureAwait(false);

            // Asked only now, since a first try that was still under way may be what has filled the database.
            if (await RecallAsync(conditions.IdempotencyKey, fingerprint, cancellation).ConfigureAwait(false) is { } earlier)
            {
                return new WriteResult(earlier);
            }
            if (conditions.IfVersion is { } wanted && wanted != present.Version) throw NotAt(wanted);
            if (present.Sources.Count > 0 && !replace) throw Conflict("the database is not empty; --replace drops what it holds");

            changes.AddRange(
                present.Sources.Select(source => source.Name).Except(restored).Select(name => new SourceChange(name, null)));
            var premise = new Premise(present.Version, PremiseScope.Database);
            return await transaction.CommitAsync(changes, premise, fingerprint, cancellation).ConfigureAwait(false) is { } version
                ? new WriteResult(version)
                : null;
        }, cancellation);

    /// <summary>The version of the write that was committed under a key, if one was.</summary>
    /// <exception cref="ProblemException">That write had another fingerprint.</exception>
    public async Task<long?> RecallAsync(string? key, ulong fingerprint, CancellationToken cancellation)
    {
        if (key is null) return null;
        CheckKey(key);
        using var transaction = await Transaction.BeginAsync(post, layout, cache, key, cancellation).ConfigureAwait(false);
        return transaction.IsRepeat
            ? await transaction.CommitAsync([], null, fingerprint, cancellation).ConfigureAwait(false)
            : null;
    }

    /// <summary>Makes a version that changes no source, on behalf of a write that is not to sources.</summary>
    public async Task<long> CommitNothingAsync(WriteConditions conditions, ulong fingerprint, CancellationToken cancellation)
    {
        var premise = conditions.IfVersion is { } wanted ? new Premise(wanted, PremiseScope.Database) : null;
        async Task<WriteResult?> AttemptAsync(Transaction transaction) =>
            await transaction.CommitAsync([], premise, fingerprint, cancellation).ConfigureAwait(false) is { } version
                ? new WriteResult(version)
                : null;
        return (await RetryAsync(conditions, isRepeatable: true, AttemptAsync, cancellation).ConfigureAwait(false)).Version;
    }

    private static ProblemException Conflict(string message) => new(ProblemKind.Conflict, message);

    public static ProblemException NotAt(long version) => Conflict($"the database is not at version {version}");

    private static bool MayBeDocument(SourcePut put) =>
        put.Format is not null || FormatDetection.FromName(put.Name)?.IsGraph() != true;

    private static void CheckKey(string? key)
    {
        if (key is { Length: 0 or > LongestKey })
        {
            throw ProblemException.BadInput($"an idempotency key has 1 to {LongestKey} characters");
        }
    }

    public static void CheckNames(string[] names)
    {
        HashSet<string> seen = [];
        foreach (var name in names)
        {
            if (name is "" or "." or ".." || name.Length > LongestName || name.Contains('\0')
                || Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)) != name)
            {
                throw ProblemException.BadInput(
                    $"a source's name is 1 to {LongestName} characters of valid text, and not '.' or '..'");
            }
            if (!seen.Add(name)) throw ProblemException.BadInput($"the name '{name}' occurs twice in one batch");
        }
    }

    /// <summary>Refuses a write whose conditions fail for the sources found, and otherwise says what it relies on.</summary>
    private static Premise? Check(WriteConditions conditions, string[] names, SourcesAt? found, PremiseScope scope)
    {
        if (conditions.IfUnchangedSince is { } since)
        {
            var unchanged =
                found!.Sources.Where(source => since == WriteConditions.AnyVersion || found.IsUnchangedSince(source, since));
            if (names.Except(unchanged.Select(source => source.Name)).FirstOrDefault() is { } name)
            {
                throw Conflict($"'{name}' is absent, or is not as it was at that version");
            }
            scope = PremiseScope.Sources;
        }
        if (conditions.IfAbsent && found!.Sources is [var present, ..]) throw Conflict($"'{present.Name}' exists already");

        // The premise would let a later version pass, of which the sources found say nothing.
        if (conditions.IfVersion is { } wanted && found is not null && found.Version != wanted) throw NotAt(wanted);
        return conditions.IfVersion is { } version
            ? new Premise(version, PremiseScope.Database)
            : found is null ? null : new Premise(found.Version, scope);
    }

    private async Task<(List<SourceChange>, Premise?)> ReadPatchAsync(
        string name, string patch, WriteConditions conditions, Transaction transaction, CancellationToken cancellation)
    {
        var found = await catalog.FindAsync([name], cancellation).ConfigureAwait(false);
        var entry = found.Sources.FirstOrDefault()?.Entry ?? throw Problems.NoSuchSource(name);
        var format = FormatNames.Parse(entry.Format);
        var premise = Check(conditions, [name], found, format.IsGraph() ? PremiseScope.SourceIdentity : PremiseScope.Sources);
        if (format.IsGraph())
        {
            var edits = await WithinBudgetAsync(() => GraphPatch.Read(name, format, patch), cancellation).ConfigureAwait(false);
            return (edits, premise);
        }
        if (format != Format.Json)
        {
            throw ProblemException.BadInput($"only graphs and JSON can be patched, and '{name}' is {entry.Format}");
        }

        SourcePut Patched()
        {
            using var original = catalog.OpenOriginal(entry);
            using var unpacked = Unpacking.Open(original, limits);
            return SourcePut.OfText(name, JsonPatch.Apply(TextFile.Decode(unpacked, format, entry.Rules.Encoding), patch));
        }
        var put = await WithinBudgetAsync(Patched, cancellation).ConfigureAwait(false) with { Format = entry.Format };
        var parser = new BatchParser(new ReadSettings(), limits, transaction) { Kept = new() { [name] = entry.Rules } };
        return (await parser.ParseAsync([put], cancellation).ConfigureAwait(false), premise);
    }

    /// <summary>Returns the last batch, which the transaction has not been given, and the names of all.</summary>
    private async Task<(List<SourceChange> Last, List<string> Names)> RestoreInBatchesAsync(
        BackupReader reader, Transaction transaction, CancellationToken cancellation)
    {
        using var batches = reader.Sources().InBatches(change => change.Bytes, transaction.BatchBytes).GetEnumerator();
        List<SourceChange> last = [];
        List<string> names = [];
        while (await WithinBudgetAsync(batches.MoveNext, cancellation).ConfigureAwait(false))
        {
            if (last.Count > 0) await transaction.AddAsync(last, cancellation).ConfigureAwait(false);
            last = batches.Current;
            CheckNames([.. last.Select(change => change.Name)]);
            names.AddRange(last.Select(change => change.Name));
            foreach (var change in last)
            {
                if (change.Entry?.Program is { } text) new StoredProgram(change.Name, text).Check(limits);
            }
        }
        return (last, names);
    }

    private async Task<T> WithinBudgetAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        using var budget = Budget.Begin(WorkKind.Write, limits, timeLimit: null, cancellation);
        return await budget.RunAsync(work).ConfigureAwait(false);
    }

    /// <summary>Runs an attempt, which gives null if another write got in between, in a new transaction each time.</summary>
    private async Task<WriteResult> RetryAsync(
        WriteConditions conditions,
        bool isRepeatable,
        Func<Transaction, Task<WriteResult?>> attempt,
        CancellationToken cancellation)
    {
        CheckKey(conditions.IdempotencyKey);
        for (int attempts = 1, interruptions = 0; ; attempts++)
        {
            try
            {
                using var transaction = await Transaction.BeginAsync(post, layout, cache, conditions.IdempotencyKey, cancellation)
                    .ConfigureAwait(false);
                using var renewing = new Timer(_ => transaction.Renew(), null, RenewEvery, RenewEvery);
                if (transaction.Era != 0) transaction.Recorder = new(archive.TablesOf(transaction.Era), transaction.Id);
                if (await attempt(transaction).ConfigureAwait(false) is { } result)
                {
                    if (transaction.Era != 0 || transaction.Restored is not null) archive.NoteRecorded(result.Version);
                    return result;
                }
                if (conditions.IfVersion is { } version) throw NotAt(version);
                if (!isRepeatable || attempts >= MostAttempts) throw Conflict("another write changed the same sources meanwhile");
            }
            catch (ProblemException problem) when (problem.Kind == ProblemKind.Interrupted && isRepeatable
                && ++interruptions <= MostInterruptions)
            {
            }
            await Task.Delay(Random.Shared.Next(Math.Min(attempts * 4, 100)), cancellation).ConfigureAwait(false);
        }
    }
}
