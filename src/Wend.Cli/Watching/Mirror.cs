using System.Diagnostics;
using Wend.Client;
using Wend.Cluster.Writing;
using Wend.Formats;

namespace Wend.Cli.Watching;

/// <summary>
/// Keeps a database equal to the files of each look. A source depends on its file's bytes, on its DTDs and entities, and on
/// which of its links' targets are on disk but not read. Stamps tell cheaply which files may have changed, and tags which have.
/// </summary>
/// <param name="load">Reads and writes the files.</param>
/// <param name="database">Is written to.</param>
internal sealed class Mirror(FileLoad load, IWendDatabase database)
{
    // A file that is malformed for a moment is skipped with a warning, which leaves its last good content in place.
    private readonly FileLoad _load = load with { SkipsInvalid = true };
    private readonly Dictionary<string, HeldFile> _held = [];

    /// <summary>As for <see cref="LongLoad"/>.</summary>
    public int? MostFilesInBatch { get; init; }

    /// <summary>Tells whether the sources whose files are gone may be deleted now. If not, a later look asks again.</summary>
    public Func<Look, string[], bool> MayDelete { get; init; } = (_, _) => true;

    /// <summary>Hears of each version.</summary>
    public Action<WriteBatch, WriteResult> Committed { get; init; } = (_, _) => { };

    /// <summary>Takes these for all that the database holds of the files.</summary>
    public void Adopt(IEnumerable<SourceInfo> stored)
    {
        // A write that got no answer may yet commit, so no listing ends a doubt.
        foreach (var name in _held.Keys.Where(name => _held[name].Tag is not null).ToList()) _held.Remove(name);
        foreach (var source in stored)
        {
            var (tag, unread) = UnreadTargets.Split(source.Tag);
            var held = new HeldFile { Tag = tag == "" ? null : tag, IsStored = true, Targets = unread, UnreadTargets = unread };
            _held.TryAdd(source.Name, held);
        }
    }

    /// <summary>If this throws, nothing is lost: the next call sends whatever may not have arrived.</summary>
    public async Task SyncAsync(Look look, CancellationToken cancellation)
    {
        var files = look.Files.ToDictionary(file => file.Name);
        var gone = TakeGone(look, files);
        var isUnread = UnreadTest(look);
        var answers = new DtdQuestions.Answers();
        HashSet<string> mismarked = [.. files.Keys.Where(name => IsMismarked(name, isUnread))];
        HashSet<string> suspects = [.. look.Files.Where(file => MayHaveChanged(file, answers)).Select(file => file.Name)];
        suspects.UnionWith(mismarked);
        if (suspects.Count + gone.Length == 0) return;

        var inspection = new Inspection(_load, look, _held);
        var inspected = await inspection.RunAsync(suspects, gone, cancellation);
        List<InspectedFile> put = [];
        foreach (var file in inspected)
        {
            var held = _held.TryGetValue(file.Name, out var known) ? known : _held[file.Name] = new HeldFile();
            var isNew = file.Tag != held.Tag || mismarked.Contains(file.Name);
            if (isNew && await MayOfferAsync(file, held, inspection, cancellation)) put.Add(file);
        }

        await WriteAsync(look, [.. put], gone, cancellation);
        HashSet<string> sent = [.. put.Select(file => file.Name)];
        foreach (var file in inspected) Settle(file, files[file.Name].Stamp, sent.Contains(file.Name), inspection, look);
    }

    private string[] TakeGone(Look look, Dictionary<string, StampedFile> files)
    {
        var fileless = _held.Keys.Where(name => !files.ContainsKey(name)).ToLookup(name => _held[name].IsStored);
        foreach (var name in fileless[false]) _held.Remove(name);
        string[] gone = [.. fileless[true]];
        return MayDelete(look, gone) ? gone : [];
    }

    private bool MayHaveChanged(StampedFile file, DtdQuestions.Answers answers) =>
        !_held.TryGetValue(file.Name, out var held) || held.Stamp != file.Stamp
            || held.Questions.HaveOtherAnswers(file.File, answers);

    // A file that has never parsed is no source, but a link to it is not broken.
    private string[] NeverStored() =>
        [.. _held.Where(file => file.Value is { IsSkipped: true, IsStored: false }).Select(file => file.Key)];

    private Func<string, bool> UnreadTest(Look look) =>
        new UnreadTargets(new ReadSettings { IsUnread = look.Found.Unread.Has }, NeverStored()).IsUnread;

    // Sending a file that does not parse would change no mark.
    private bool IsMismarked(string name, Func<string, bool> isUnread) =>
        _held.TryGetValue(name, out var held) && !held.IsSkipped
            && held.Targets.Any(target => isUnread(target) != held.UnreadTargets.Contains(target));

    /// <summary>False, with a warning, for a file that would do harm if it were sent.</summary>
    private async Task<bool> MayOfferAsync(
        InspectedFile file, HeldFile held, Inspection inspection, CancellationToken cancellation)
    {
        string? fault = null;
        if (inspection.Unreadable.TryGetValue(file.Name, out var reason))
        {
            // A request whose body breaks off fails as a whole.
            if (database is WendClient) fault = $"{file.Name}: {reason}";
        }
        else if (held.IsStored && HalfWritten.FaultOf(file, _load.Options) is { } cut)
        {
            if (!await IsBareAsync(file.Name, cancellation)) fault = cut;
        }
        if (fault is null) return true;

        _load.Terminal.Warn($"skipped {fault}");
        (held.Tag, held.IsSkipped) = (file.Tag, true);
        return false;
    }

    private async Task<bool> IsBareAsync(string name, CancellationToken cancellation) =>
        await database.ListAsync(name, cancellation)
            .AnyAsync(source => source.Name == name && source.Format == FormatNames.NameOf(Format.Bare), cancellation);

    private async Task WriteAsync(Look look, InspectedFile[] put, string[] gone, CancellationToken cancellation)
    {
        if (put.Length + gone.Length == 0) return;
        var (isUnread, neverStored) = (UnreadTest(look), NeverStored());
        Task<WriteResult> WriteOneAsync(WriteBatch batch)
        {
            string[] unread = [.. batch.Read.Unread, .. neverStored];
            var read = batch.Read with { IsUnread = isUnread, Unread = unread, OnLinks = NoteLinks };
            return CommitAsync(batch with { Read = read }, cancellation);
        }
        await new LongLoad(_load.For(look.Found), MostFilesInBatch).WriteAsync(WriteOneAsync, put, gone, cancellation);

        // The links to a file that has begun or ceased to be skipped are marked by the next look.
        if (!neverStored.SequenceEqual(NeverStored())) look.Lookout.LookAgainSoon();
    }

    private async Task<WriteResult> CommitAsync(WriteBatch batch, CancellationToken cancellation)
    {
        // A write that fails may commit all the same, so until its answer is here, any outcome is allowed for.
        var wasStored = batch.Put.ToDictionary(put => put.Name, put => _held[put.Name].IsStored);
        foreach (var name in wasStored.Keys.Concat(batch.Delete))
        {
            _held[name].Doubt();
            _held[name].IsStored = true;
        }

        var result = await database.WriteAsync(batch, null, cancellation);
        HashSet<string> skipped = [.. result.Skipped];
        foreach (var put in batch.Put)
        {
            var held = _held[put.Name];
            held.Tag = put.Tag;
            held.IsSkipped = skipped.Contains(put.Name);
            held.IsStored = !held.IsSkipped || wasStored[put.Name];
        }
        foreach (var name in batch.Delete) _held.Remove(name);
        Committed(batch, result);
        return result;
    }

    private void NoteLinks(string name, IReadOnlyList<string> targets, IReadOnlyCollection<string> unread) =>
        (_held[name].Targets, _held[name].UnreadTargets) = (targets, unread);

    /// <summary>Records a stamp as standing for the tag, but only if the file cannot have changed while it was read.</summary>
    private void Settle(InspectedFile file, FileStamp stamp, bool wasSent, Inspection inspection, Look look)
    {
        var (held, path) = (_held[file.Name], file.File.Path);
        Debug.Assert(held.Tag == file.Tag, "a file was neither sent, skipped nor found unchanged");
        held.Stamp = stamp;
        held.Questions = inspection.QuestionsOf(file.Name);
        held.Parts = Inspection.PartsOf(file);

        // It, or a DTD of its, could not be read. The end of a lock gives no event and changes no stamp.
        if (inspection.Unreadable.ContainsKey(file.Name) || (file.Tag == "" && file.File.Length > 0))
        {
            (held.Stamp, held.Tag) = (null, "");
            look.Lookout.LookAgainWhen(() => Inspection.CanOpen(path));
        }
        else if (stamp.MayHideAChangeSince(look.Began) || FileStamp.Of(path) != stamp)
        {
            // The tag and the write each read the file, and may have seen different bytes.
            held.Stamp = null;
            if (wasSent || held.IsSkipped) held.Doubt();
            look.Lookout.LookAgainSoon();
        }
    }
}
