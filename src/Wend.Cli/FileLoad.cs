using System.IO.Hashing;
using System.Text;
using Wend.Client;
using Wend.Formats;
using Wend.Formats.Files;
using Wend.Formats.Links;
using Wend.Formats.Xml;

namespace Wend.Cli;

/// <summary>A file, with the DTDs that go along with it and, if asked for, a hash of all that decides how it is read.</summary>
internal sealed record InspectedFile(SourceFile File, Dictionary<string, byte[]> Dtds, string Tag)
{
    public string Name => File.Origin.Name;

    /// <summary>Null unless it has a DOCTYPE.</summary>
    public Prolog? Prolog { get; init; }
}

/// <summary>Sends files to a database, embedded or remote, which never opens a file itself.</summary>
internal sealed record FileLoad(ReadOptions Options, FileChoices Choices, Terminal Terminal)
{
    public bool SkipsInvalid { get; init; }

    /// <summary>A check must not pass what it has not read.</summary>
    public bool MustReadPipes { get; init; }

    public UnparsedFiles Unparsed { get; init; }

    public UnreadFiles Unread { get; private init; } = new();

    public FileSet Find(string[] paths, Action<string>? warn = null)
    {
        warn ??= Terminal.Warn;
        var found = new FileSet(paths, Choices, warn);
        foreach (var place in Options.LinkPlaces)
        {
            var fits = LinkPlace.Parse(place).Fits;
            if (!found.Files.Any(file => fits(file.Origin))) warn($"the pattern of --link-at '{place}' fits no file");
        }
        return found;
    }

    public FileLoad For(FileSet found) => this with { Unread = found.Unread };

    public async Task<InspectedFile[]> InspectAsync(
        IReadOnlyList<SourceFile> files, bool withTags, CancellationToken cancellation)
    {
        var inspected = new InspectedFile[files.Count];
        await Parallel.ForAsync(0, files.Count, cancellation, (at, _) =>
        {
            inspected[at] = Inspect(files[at], withTags);
            return ValueTask.CompletedTask;
        });
        BookParts.Frame(inspected, Options);
        return inspected;
    }

    /// <summary>Writes one batch, with a progress bar, and prints its warnings.</summary>
    public Task<WriteResult> WriteAsync(
        IWendDatabase database, IReadOnlyList<InspectedFile> files, IReadOnlyList<string> deleted,
        CancellationToken cancellation) =>
        WriteAsync(batch => database.WriteAsync(batch, null, cancellation), files, deleted);

    public async Task<WriteResult> WriteAsync(
        Func<WriteBatch, Task<WriteResult>> write, IReadOnlyList<InspectedFile> files, IReadOnlyList<string> deleted)
    {
        long bytesRead = 0;
        var batch = new WriteBatch
        {
            Put = [.. files.Select(file => PutOf(file, count => Interlocked.Add(ref bytesRead, count)))],
            Delete = deleted,
            Read = new ReadSettings
            {
                Encoding = Options.Encoding,
                Links = Options.LinkNames,
                Idrefs = Options.IdrefNames,
                Ids = Options.IdNames,
                StrictLinks = Options.IsStrict,
                LinksAt = Options.LinkPlaces,
                Indexes = Options.IndexNames,
                Dtds =
                    files.Select(file => file.Dtds).Distinct().SelectMany(dtds => dtds).DistinctBy(dtd => dtd.Key).ToDictionary(),
                SkipInvalid = SkipsInvalid,
                Unparsed = Unparsed,
                Unread = Unread.List(),
                IsUnread = Unread.Has,
            },
        };
        var writing = write(batch);
        await LoadProgress.ShowAsync(
            writing, () => Interlocked.Read(ref bytesRead), files.Sum(file => file.File.Length), Terminal);
        var result = await writing;
        foreach (var warning in result.Warnings) Terminal.Warn(warning);
        return result;
    }

    private SourcePut PutOf(InspectedFile file, Action<long> onRead) => new(file.Name, () => file.File.Open(onRead))
    {
        Format = OptionsFor(file.File) is { Format: not null } own
            ? FormatNames.NameOf(SourceReader.FormatByName(file.File.Origin, own)!.Value)
            : null,
        Root = file.File.Origin.MarkedRoot,
        MayBeBare = file.File.Origin.MayBeBare,
        MustBeRead = MustReadPipes && file.File.IsPipe,
        Tag = file.Tag,
    };

    // A program that is named beside the data is not in the data's format.
    private ReadOptions OptionsFor(SourceFile file) => file.Format is not null ? Options with { Format = file.Format }
        : FormatDetection.FromName(file.Origin.Name) == Format.Rules ? Options with { Format = null }
        : Options;

    private InspectedFile Inspect(SourceFile file, bool withTag)
    {
        Dictionary<string, byte[]> dtds = [];

        // What has no length may be a pipe, which can be read only once.
        if (file.Length == 0) return new InspectedFile(file, dtds, withTag && file.Origin.MayBeBare ? TagOf(file, dtds) : "");
        try
        {
            if (Options.WantsRdf) file = AsRdf(file);
            using var bytes = file.Open();
            DtdLookup Noting(DtdLookup lookup) => name => lookup(name) is { } dtd ? dtds[name] = dtd : null;
            var (ofDtds, ofEntities) = (file.Origin.Dtds, file.Origin.Entities ?? file.Origin.Dtds);
            var origin = file.Origin with { Dtds = Noting(ofDtds), Entities = Noting(ofEntities) };
            var prolog = SourceReader.FindDtds(bytes, origin, OptionsFor(file));
            return new InspectedFile(file, dtds, withTag ? TagOf(file, dtds) : "") { Prolog = prolog };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is sent all the same, so that the failure is reported, or skipped, like any other.
            return new InspectedFile(file, dtds, "");
        }
    }

    private SourceFile AsRdf(SourceFile file)
    {
        using var bytes = file.Open();
        return SourceReader.FindRdfFormat(bytes, file.Origin, OptionsFor(file)) is { } rdf ? file with { Format = rdf } : file;
    }

    private string TagOf(SourceFile file, Dictionary<string, byte[]> dtds)
    {
        var hash = new XxHash128();
        var format = SourceReader.FormatByName(file.Origin, OptionsFor(file));
        string?[] choices =
        [
            $"{SourceReader.Revision} {format} {Options.IsStrict}",
            Options.Encoding,
            file.Origin.MarkedRoot,
            .. Options.LinkNames,
            "",
            .. Options.IdrefNames,
            "",
            .. Options.IdNames,
            "",
            .. Options.LinkPlaces,
            "",
            .. Options.IndexNames,
        ];
        hash.Append(Encoding.UTF8.GetBytes(string.Join('\0', choices)));
        foreach (var dtd in dtds.Values) hash.Append(dtd);
        using var bytes = file.Open();
        if (format != Format.Bare && file.Length > 0) hash.Append(bytes);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
