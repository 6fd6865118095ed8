using System.Runtime.InteropServices;
using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>
/// What the system says of the file or folder that a path leads to. A program can put a file's length and time of writing back,
/// as <c>cp -p</c> does, but not the time at which its inode changed. So an equal stamp means equal content, unless
/// <see cref="MayHideAChangeSince"/>.
/// </summary>
internal readonly partial record struct FileStamp(long Length, DateTime Written, DateTime Changed)
{
    private const int CurrentFolder = -100;
    private const int NoFollow = 0x100;
    private const uint BasicFields = 0x7FF;
    private const uint BirthField = 0x800;
    private const int TypeBits = 0xF000;
    private const int LinkType = 0xA000;
    private const int FileType = 0x8000;
    private const int FolderType = 0x4000;

    /// <summary>Linux takes file times from a clock that ticks at least 100 times a second.</summary>
    private static readonly TimeSpan FineTick = TimeSpan.FromMilliseconds(20);

    /// <summary>FAT counts in these.</summary>
    private static readonly TimeSpan CoarseTick = TimeSpan.FromSeconds(2);

    private static readonly bool HasStatx = OperatingSystem.IsLinux() && TryStatx();

    /// <summary>Zero where the system does not tell.</summary>
    public (ulong Device, ulong Number) Inode { get; private init; }

    /// <summary>Tells a folder from an earlier one whose inode it was given.</summary>
    public DateTime Born { get; private init; }

    /// <summary>Whether a symbolic or hard link lets it be written from another folder.</summary>
    public bool IsLinked { get; private init; }

    /// <summary>Whether it is a pipe, a socket or a device.</summary>
    public bool IsSpecial { get; private init; }

    /// <summary>Null if the path leads nowhere.</summary>
    public static FileStamp? Of(string path)
    {
        if (!HasStatx) return OfPortable(path);
        if (Statx(CurrentFolder, path, NoFollow, BasicFields | BirthField, out var status) != 0) return null;
        var isSymbolic = (status.Mode & TypeBits) == LinkType;
        if (isSymbolic && Statx(CurrentFolder, path, flags: 0, BasicFields | BirthField, out status) != 0) return null;
        return new FileStamp(status.Length, status.Written.ToDateTime(), status.Changed.ToDateTime())
        {
            Inode = (status.Device, status.Inode),
            Born = ((status.Fields & BirthField) != 0 ? status.Born : status.Changed).ToDateTime(),
            IsLinked = isSymbolic || ((status.Mode & TypeBits) == FileType && status.LinkCount > 1),
            IsSpecial = (status.Mode & TypeBits) is not (FileType or FolderType),
        };
    }

    /// <summary>A second change within one tick of the file system's clock leaves the same stamp.</summary>
    /// <param name="moment">A time just before the stamp was taken.</param>
    public bool MayHideAChangeSince(DateTime moment)
    {
        var tick = Changed.Ticks % TimeSpan.TicksPerSecond == 0 ? CoarseTick : FineTick;

        // A time that lies ahead is by another machine's clock, and says nothing.
        return Changed > moment - tick && Changed < DateTime.UtcNow + tick;
    }

    private static FileStamp? OfPortable(string path)
    {
        if (RealPath.Of(path) is not { } real) return null;
        var file = new FileInfo(real);
        return new FileStamp(file.Exists ? file.Length : 0, file.LastWriteTimeUtc, file.LastWriteTimeUtc)
        {
            Born = file.CreationTimeUtc,
            IsLinked = new FileInfo(path).LinkTarget is not null,
        };
    }

    private static bool TryStatx()
    {
        try
        {
            return Statx(CurrentFolder, "/", flags: 0, BasicFields, out _) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            return false;
        }
    }

    // .NET gives neither the inode nor the time of its change.
    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint fields, out Status status);

    /// <summary>Linux's <c>struct statx</c>, which is the same on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(0)] public uint Fields;
        [FieldOffset(16)] public uint LinkCount;
        [FieldOffset(28)] public ushort Mode;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(40)] public long Length;
        [FieldOffset(80)] public Timestamp Born;
        [FieldOffset(96)] public Timestamp Changed;
        [FieldOffset(112)] public Timestamp Written;
        [FieldOffset(136)] public ulong Device;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Timestamp(long Seconds, uint Nanoseconds)
    {
        // A file can be given any time, also one that a DateTime cannot hold.
        public DateTime ToDateTime() => DateTime.UnixEpoch.AddTicks(
            (Math.Clamp(Seconds, 0, uint.MaxValue) * TimeSpan.TicksPerSecond) + (Nanoseconds / TimeSpan.NanosecondsPerTick));
    }
}
