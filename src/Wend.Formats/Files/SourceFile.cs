using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>A file to load, under the name that it will have as a source.</summary>
internal sealed record SourceFile(string Path, long Length, DateTime Written, SourceOrigin Origin)
{
    private int _claimCount;

    /// <summary>For one that is not on disk under its path.</summary>
    public Func<Stream>? Content { get; init; }

    /// <summary>What a web server said that it is.</summary>
    public Format? Format { get; init; }

    /// <summary>Whether it is standard input or the like, whose name tells no format.</summary>
    public bool IsPipe { get; init; }

    /// <summary>True the first time only.</summary>
    public bool TryClaim() => Interlocked.Increment(ref _claimCount) == 1;

    /// <summary>Opens the file when it is first read, so that an image, which never is, need not be readable.</summary>
    /// <param name="progress">Is told of each further stretch of the file that is done with.</param>
    public Stream Open(Action<long>? progress = null) => new LazyFile(this, progress);
}

/// <summary>Which files a user's paths stand for, and how they are named.</summary>
internal sealed record FileChoices
{
    /// <summary>Replaces the typed folder in names, if given.</summary>
    /// <remarks>A site's URL, or a path on one, names a folder whether or not it ends in a slash.</remarks>
    public string? Prefix
    {
        get;
        init =>
            field = value is not [.., not '/'] || (value[0] != '/' && SourceName.OriginLength(value) == 0) ? value : value + "/";
    }

    /// <summary>Whether the prefix is a path on a site, such as <c>/proj/</c>.</summary>
    public bool IsOnSite => Prefix is ['/', ..];

    /// <summary>Tells whether to take a file of a folder or an archive, by its path below that.</summary>
    public Func<string, bool> Wants { get; init; } = _ => true;

    /// <summary>The full path of a folder that a walk does not enter.</summary>
    public string? LeftOut { get; init; }

    public bool TakesHidden { get; init; }

    public bool HonoursGitIgnore { get; init; }

    /// <summary>If set, a file that is named brings in those that it links to, and so on.</summary>
    public LinkedFiles? Linked { get; init; }

    /// <summary>Warns of the patterns behind <see cref="Wants"/> that fit none of the files that were seen.</summary>
    public Func<IReadOnlyList<string>, IEnumerable<string>> ReviewPatterns { get; init; } = _ => [];

    /// <summary>What the path <c>-</c> stands for.</summary>
    public Func<Stream> Input { get; init; } = () => Stream.Null;

    /// <summary>If set, each record of a file of records is a file of its own.</summary>
    public RecordSplitter? Records { get; init; }

    public XmlCatalog Catalog { get; init; } = XmlCatalog.Empty;

    public Limits Limits { get; init; } = Limits.Default;

    /// <summary>What the names of the files in a folder start with.</summary>
    public string RootOf(string folder) =>
        Prefix ?? (folder.Length == 0 ? "" : SourceName.Normalise(folder.Replace(Path.DirectorySeparatorChar, '/') + "/"));

    /// <summary>Whether an entry of a folder or an archive is passed over for its name alone.</summary>
    public bool Hides(string entry, bool isFolder) =>
        entry is ".git" or ".wend" || (entry is ['.', ..] && !TakesHidden) || (!isFolder && IsOfEditor(entry));

    /// <summary>The same for a file's path below a folder.</summary>
    public bool Hides(string below) =>
        below.Split('/') is [.. var folders, var file]
        && (Hides(file, isFolder: false) || folders.Any(folder => Hides(folder, isFolder: true)));

    // Backups, automatic saves, locks and swap files.
    private static bool IsOfEditor(string entry) =>
        entry is [_, .., '~'] or ['#', _, .., '#'] or ['.', '#', ..] or ['.', .., '.', 's', 'w', 'o' or 'p' or 'x'];
}
