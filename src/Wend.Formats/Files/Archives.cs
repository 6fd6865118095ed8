using System.Formats.Tar;
using System.IO.Compression;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Formats.Files;

internal enum ArchiveKind
{
    Zip,
    Tar,
    Warc,
}

/// <summary>Tells archives from other files, and goes through the ones that are like a folder.</summary>
internal static class Archives
{
    private const int TarMark = 257;

    public static ArchiveKind? KindByName(string name)
    {
        var unpacked = Path.GetExtension(name).ToLowerInvariant() is ".gz" or ".zst" ? Path.ChangeExtension(name, null) : name;
        return Path.GetExtension(unpacked).ToLowerInvariant() switch
        {
            ".zip" => ArchiveKind.Zip,
            ".tar" or ".tgz" => ArchiveKind.Tar,
            ".warc" => ArchiveKind.Warc,
            _ => null,
        };
    }

    public static ArchiveKind? KindByContent(Stream bytes, Limits limits)
    {
        using var unpacked = Unpacking.OpenArchive(bytes, limits);
        var head = unpacked.Head;
        var isTar = head.Length > TarMark && head[TarMark..].StartsWith("ustar"u8) && head[..TarMark].Contains((byte)0);
        return head.StartsWith("PK\u0003\u0004"u8) ? ArchiveKind.Zip
            : head.StartsWith("WARC/"u8) ? ArchiveKind.Warc
            : isTar ? ArchiveKind.Tar
            : null;
    }

    /// <summary>Each regular file, whose content is valid until the next.</summary>
    public static IEnumerable<(string Name, Stream Content)> FilesOfTar(Stream bytes)
    {
        using var reader = new TarReader(bytes, leaveOpen: true);
        while (reader.GetNextEntry() is { } entry)
        {
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile))
            {
                continue;
            }
            yield return (entry.Name, new Exactly(entry.DataStream ?? Stream.Null, entry.Length));
        }

        // Gzip checks its sum only at the end.
        bytes.CopyTo(Stream.Null);
    }

    public static IEnumerable<(string Name, Stream Content)> FilesOfZip(Stream seekable)
    {
        using var zip = new ZipArchive(seekable, ZipArchiveMode.Read, leaveOpen: true, new ZipNameEncoding());
        foreach (var entry in zip.Entries.Where(entry => entry.FullName is not [.., '/' or '\\']))
        {
            if (entry.IsEncrypted) throw ProblemException.BadInput($"{entry.FullName} is encrypted");
            using var content = entry.Open();
            yield return (entry.FullName.Replace('\\', '/'), new Exactly(content, entry.Length) { Checksum = entry.Crc32 });
        }
    }
}
