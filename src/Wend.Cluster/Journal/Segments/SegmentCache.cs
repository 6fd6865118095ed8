using System.Globalization;
using Wend.Graph;

namespace Wend.Cluster.Journal.Segments;

/// <summary>
/// A process's segments. The truth is a compressed blob in SQL. A local file is only a cache of that: it is written under another
/// name and then renamed, never synced, and fetched again if it is missing or damaged.
/// </summary>
/// <param name="blobs">The durable copies.</param>
/// <param name="folder">For the files, or null to keep the bytes in the heap.</param>
/// <param name="beforeWriting">Is called before each new segment.</param>
internal sealed class SegmentCache(IBlobStore blobs, string? folder, Action? beforeWriting = null)
{
    private const string PartialEnding = ".partial";

    /// <summary>
    /// A file that is being written is touched more often than this, even in another process that shares the folder.
    /// </summary>
    private static readonly TimeSpan PartialLife = TimeSpan.FromHours(1);

    private volatile bool _isClosed;

    public IBlobStore Blobs => blobs;

    public string? Folder => folder;

    /// <summary>Those of its files.</summary>
    public long Bytes => FilesLike("*").Sum(file => file.Length);

    public static bool IsFileFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>A store for one site, whose new blobs belong to a transaction as <see cref="BlobInfo"/> says.</summary>
    public SiteSegments For(int site, long transaction = 0) => new(this, site, transaction);

    public BlobInfo NewBlob(int site, long transaction)
    {
        beforeWriting?.Invoke();
        return BlobInfo.New(site, transaction);
    }

    public string PathOf(int site, string key) => Path.Join(folder, $"{site}-{key}");

    /// <summary>A new file in the folder, which its caller renames or deletes.</summary>
    public FileStream NewPartialFile()
    {
        if (_isClosed) throw ProblemException.Unavailable("the database is closed");
        Directory.CreateDirectory(folder!);
        var path = Path.Join(folder, Guid.NewGuid().ToString("N") + PartialEnding);
        return new FileStream(
            path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
    }

    /// <summary>Keeps work that outlasts the database from making files.</summary>
    public void Close() => _isClosed = true;

    public ProblemException CannotWrite(Exception error) =>
        ProblemException.Unavailable($"the database cannot write to its disk, in {folder}: {error.Message}");

    /// <summary>
    /// Deletes the files whose blobs are gone. A query that has one mapped can still read it. That goes for all sites, since a
    /// member also has files of the writes that it took for others, and of the sites that have left it.
    /// </summary>
    public void Sweep()
    {
        // A file gets its name only after its blob is whole, so the files are listed first.
        foreach (var files in FilesLike("*-*").GroupBy(file => file.Name.Split('-')[0]))
        {
            if (!int.TryParse(files.Key, CultureInfo.InvariantCulture, out var site)) continue;
            var needed = blobs.BlobsOf(site).Select(blob => Path.GetFileName(PathOf(site, blob.Key))).ToHashSet();
            foreach (var file in files.Where(file => !needed.Contains(file.Name))) TryDelete(file.FullName);
        }
        SweepPartial(olderThan: PartialLife);
    }

    /// <summary>Deletes what a crash has left half written.</summary>
    public void SweepPartial(TimeSpan olderThan)
    {
        var old = FilesLike("*" + PartialEnding).Where(file => DateTime.UtcNow - file.LastWriteTimeUtc >= olderThan);
        foreach (var file in old) TryDelete(file.FullName);
    }

    public static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (IsFileFailure(error))
        {
            // Windows keeps a file that is mapped, and a later sweep gets it.
        }
    }

    private FileInfo[] FilesLike(string pattern)
    {
        try
        {
            return Directory.Exists(folder)
                ? Array.FindAll(new DirectoryInfo(folder).GetFiles(pattern), file => file.Exists)
                : [];
        }
        catch (Exception error) when (IsFileFailure(error))
        {
            return [];
        }
    }
}
