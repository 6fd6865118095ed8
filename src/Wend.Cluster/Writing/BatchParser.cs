using System.Collections.Concurrent;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal;
using Wend.Engine.Lowering.Rules;
using Wend.Formats;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Cluster.Writing;

/// <summary>Parses the sources of one write on all cores, and keeps each document's bytes as they pass.</summary>
/// <param name="settings">How to read them.</param>
/// <param name="limits">The database's limits.</param>
/// <param name="keeper">The transaction that stores the bytes, or null not to keep them.</param>
internal sealed class BatchParser(ReadSettings settings, Limits limits, Transaction? keeper)
{
    private readonly ConcurrentQueue<string> _warnings = [];
    private readonly ConcurrentQueue<string> _skipped = [];
    private readonly ConcurrentQueue<string> _lookalikes = [];
    private long _fingerprint;

    /// <summary>By name, the rules that hold for a source where neither its put nor the settings give any.</summary>
    public Dictionary<string, ReadRules> Kept { get; init; } = [];

    /// <summary>A hash of the names and bytes read, in any order.</summary>
    public ulong Fingerprint => (ulong)_fingerprint;

    private bool KeepsUnparsed => settings.Unparsed != UnparsedFiles.NotKept;

    public static ulong HashOf(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));

    public WriteResult ResultAt(long version) =>
        new(version)
        {
            Warnings = [.. _warnings.Order(StringComparer.Ordinal), .. WarningsOfLookalikes()],
            Skipped = [.. _skipped.Order(StringComparer.Ordinal)],
        };

    /// <summary>The names of the sources that did not parse and were left out.</summary>
    public IReadOnlyCollection<string> Skipped => _skipped;

    /// <summary>For sources that this one has parsed, whose warnings and hashes must not count twice.</summary>
    public BatchParser ForRereading()
    {
        var again = new BatchParser(settings, limits, keeper) { Kept = Kept };
        foreach (var name in _skipped) again._skipped.Enqueue(name);
        return again;
    }

    /// <exception cref="ProblemException">For the first bad source in the list, whichever was parsed first.</exception>
    public async Task<List<SourceChange>> ParseAsync(IReadOnlyList<SourcePut> puts, CancellationToken cancellation) =>
        (await ParseSomeAsync(puts, first: 0, long.MaxValue, cancellation).ConfigureAwait(false)).Changes;

    /// <summary>Parses from one source on until it holds about so many bytes, and tells where to go on.</summary>
    public async Task<(List<SourceChange> Changes, int Next)> ParseSomeAsync(
        IReadOnlyList<SourcePut> puts, int first, long mostBytes, CancellationToken cancellation)
    {
        if (settings.Encoding is { } encoding) EncodingDetection.Named(encoding);
        DeclaredLinks.Check(settings.LinksAt, settings.Indexes);
        if (settings.Redirects.Values.Contains("")) throw ProblemException.BadInput("a redirect cannot lead to an empty name");
        var changes = new SourceChange?[puts.Count - first];
        var problems = new ProblemException?[changes.Length];
        var (taken, bytes, hasFailed) = (-1, 0L, false);
        bool MayGoOn() => !Volatile.Read(ref hasFailed) && Interlocked.Read(ref bytes) < mostBytes;

        // Sources are taken in order, so all those before a bad one are finished even if the rest are not.
        bool Work()
        {
            var outline = settings.KeepsOnlyLinks ? new LinkOutline() : null;
            while (MayGoOn() && Interlocked.Increment(ref taken) is var at && at < changes.Length)
            {
                try
                {
                    changes[at] = ParseOrPassOver(puts[first + at]);
                    if (outline is not null && changes[at] is { Content: Document page } whole)
                    {
                        changes[at] = whole with { Content = outline.Of(page) };
                    }
                    Interlocked.Add(ref bytes, changes[at]?.Bytes ?? 0);
                }
                catch (ProblemException problem)
                {
                    problems[at] = problem;
                    Volatile.Write(ref hasFailed, true);
                }
            }
            return hasFailed;
        }

        using var budget = Budget.Begin(WorkKind.Write, limits, timeLimit: null, cancellation);
        var workers =
            Enumerable.Range(0, Math.Min(changes.Length, Environment.ProcessorCount)).Select(_ => budget.RunAsync(Work));
        await Task.WhenAll(workers).ConfigureAwait(false);
        if (hasFailed) throw problems.First(problem => problem is not null)!;
        var marked = changes.OfType<SourceChange>().Select(new UnreadTargets(settings, _skipped).Mark);
        return ([.. marked], Math.Min(puts.Count, first + taken + 1));
    }

    private SourceChange? ParseOrPassOver(SourcePut put)
    {
        try
        {
            return Parse(put);
        }
        catch (ProblemException problem) when (KeepsUnparsed && problem.Kind != ProblemKind.Unavailable)
        {
            return Unparsed(put, problem);
        }
        catch (ProblemException problem) when (settings.SkipInvalid && problem.Kind != ProblemKind.Unavailable)
        {
            _warnings.Enqueue($"skipped {problem.Message}");
            _skipped.Enqueue(put.Name);
            return null;
        }
    }

    // A checkout may hold hundreds of templates that start like JSON or XML, which would bury the answer.
    private string[] WarningsOfLookalikes() => _lookalikes.Count > 1
        ? [$"{_lookalikes.Count:N0} files only resemble a format, such as {_lookalikes.Min(StringComparer.Ordinal)}"]
        : [.. _lookalikes];

    private ReadRules RulesFor(SourcePut put)
    {
        static string[] Either(IReadOnlyList<string> given, string[] otherwise) => given.Count > 0 ? [.. given] : otherwise;

        var kept = Kept.GetValueOrDefault(put.Name, ReadRules.Usual);
        var root = put.GivenRoot ?? kept.Root;
        return new ReadRules(
            put.IsText ? "utf-8" : settings.Encoding,
            root,
            Either(settings.Links, kept.LinkNames),
            Either(settings.Idrefs, kept.IdrefNames),
            Either(settings.Ids, kept.IdNames))
        {
            IsStrict = settings.StrictLinks || kept.IsStrict || new SourceOrigin(put.Name) { Root = root }.IsCrawled,
            LinkPlaces = Either(settings.LinksAt, kept.LinkPlaces),
            IndexNames = Either(settings.Indexes, kept.IndexNames),
            IsOfFolder = kept.IsOfFolder || put.Root != "" || put.Tag != "",
        };
    }

    private SourceChange Unparsed(SourcePut put, ProblemException problem)
    {
        if (settings.Unparsed == UnparsedFiles.KeptWithWarning)
        {
            _warnings.Enqueue($"{problem.Message} (so its links are not known)");
        }
        var cause = problem.Unplaced ?? problem;
        var entry = new SourceEntry(FormatNames.NameOf(Format.Bare), 0) { Tag = put.Tag, Rules = RulesFor(put) };
        return new SourceChange(put.Name, UnparsedFile.Of(cause.Message, cause.Position?.Line), entry);
    }

    private SourceChange Parse(SourcePut put)
    {
        var rules = RulesFor(put);
        var options = new ReadOptions
        {
            Format = put.Format is null ? null : FormatNames.Parse(put.Format),
            Encoding = rules.Encoding,
            LinkNames = rules.LinkNames,
            IdrefNames = rules.IdrefNames,
            IdNames = rules.IdNames,
            LinkPlaces = rules.LinkPlaces,
            IndexNames = rules.IndexNames,
            IsStrict = rules.IsStrict,
            Limits = limits,
        };
        var origin =
            new SourceOrigin(put.Name)
            {
                MarkedRoot = rules.Root,
                MayBeBare = put.MayBeBare,
                Dtds = settings.Dtds.GetValueOrDefault,
                Redirects = settings.Redirects,
            };
        var known = SourceReader.FormatByName(origin, options);
        var mayBeDocument = known is null || !(known.Value.IsGraph() || known == Format.Bare);

        // Some formats fall back on a bare document by themselves, which would lose the fault.
        if (KeepsUnparsed && known is not (null or Format.Bare)) origin = origin with { MayBeBare = false };
        try
        {
            using var bytes = new Tee(put.Open(), mayBeDocument ? keeper?.PayloadFor(put.Name) : null);
            List<string> remarks = [];
            var (format, content) = SourceReader.Read(bytes, origin, options, remarks.Add);
            if (put.MustBeRead && format == Format.Bare && known is null)
            {
                throw ProblemException.BadInput("it is of no known format, so nothing was checked; give --format").In(put.Name);
            }
            if (KeepsUnparsed && format == Format.Bare && remarks is [.., var last]) _lookalikes.Enqueue(last);
            else remarks.ForEach(_warnings.Enqueue);

            var original = content is Document or ProgramText && format != Format.Bare ? bytes.Finish() : Payload.Empty;
            Interlocked.Add(ref _fingerprint, (long)HashOf($"{bytes.Hash} {format} {put.Name}"));

            var entry = new SourceEntry(FormatNames.NameOf(format), format == Format.Bare ? 0 : bytes.Count)
            {
                Tag = put.Tag,
                Original = original,
                Rules = rules,
                Program = (content as ProgramText)?.Text,
            };
            if (entry.Program is not null) new StoredProgram(put.Name, entry.Program).Check(limits);
            return new SourceChange(put.Name, content, entry);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw ProblemException.BadInput(error.Message).In(put.Name);
        }
    }

    /// <summary>Hashes, counts and compresses the very bytes that the parser reads, and holds the parser to its budget.</summary>
    private sealed class Tee(Stream source, PayloadWriter? copy) : ReadOnlyStream
    {
        private readonly XxHash3 _hash = new();
        private readonly BrotliStream? _compressor = copy is null
            ? null
            : new BrotliStream(copy, CompressionLevel.Fastest, leaveOpen: true);

        public override long? KnownLength => source.CanSeek ? source.Length : (source as ReadOnlyStream)?.KnownLength;

        public long Count { get; private set; }

        public ulong Hash => _hash.GetCurrentHashAsUInt64();

        public override int Read(Span<byte> buffer)
        {
            Budget.Checkpoint();
            var read = buffer[..source.Read(buffer)];
            Count += read.Length;
            _hash.Append(read);
            _compressor?.Write(read);
            return read.Length;
        }

        public Payload Finish()
        {
            CopyTo(Null, bufferSize: 4096);
            _compressor?.Dispose();
            return copy?.Finish() ?? Payload.Empty;
        }

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            _compressor?.Dispose();
            base.Dispose(disposing);
        }
    }
}
