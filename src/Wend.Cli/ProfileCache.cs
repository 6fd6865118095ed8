using System.IO.Hashing;
using System.Text;

namespace Wend.Cli;

/// <summary>
/// One command's start-up profile, which any number of processes share. The file is replaced whole, and ends in a seal: a hash
/// of the profile and of the build that made it. Anything else in its place counts as no profile.
/// </summary>
internal sealed class ProfileCache(string folder, string command)
{
    private const int SealLength = sizeof(ulong);
    private const int LongestFile = 16 << 20;
    private const string ScratchEnding = ".tmp";

    /// <summary>A scratch file is in use for milliseconds, and to lose it costs its owner only the speed-up.</summary>
    private static readonly TimeSpan ScratchLife = TimeSpan.FromSeconds(10);

    private readonly string _path = Path.Join(folder, command + ".profile");

    public string NewScratchPath() => Path.Join(folder, Path.GetRandomFileName() + ScratchEnding);

    public byte[]? Read()
    {
        // A pipe has no length, and to read one, or a link to a device, might never end.
        if (new FileInfo(_path) is not { Exists: true, LinkTarget: null, Length: > SealLength and <= LongestFile }) return null;
        var bytes = File.ReadAllBytes(_path);
        if (bytes.Length <= SealLength) return null;
        var profile = bytes[..^SealLength];
        return bytes.AsSpan().EndsWith(SealOf(profile)) ? profile : null;
    }

    public void Write(byte[] profile)
    {
        // The runtime does not say when a full disk has cut its profile short, and such a one must not be sealed.
        if (!OperatingSystem.IsWindows() && new DriveInfo(folder).AvailableFreeSpace < LongestFile) return;
        var scratch = NewScratchPath();
        try
        {
            File.WriteAllBytes(scratch, [.. profile, .. SealOf(profile)]);
            File.Move(scratch, _path, overwrite: true);
        }
        finally
        {
            File.Delete(scratch);
        }
    }

    /// <summary>Removes the scratch files of commands that were killed while they had one.</summary>
    public void RemoveLeftovers()
    {
        foreach (var scratch in Directory.GetFiles(folder, "*" + ScratchEnding))
        {
            if ((DateTime.UtcNow - File.GetLastWriteTimeUtc(scratch)).Duration() > ScratchLife) File.Delete(scratch);
        }
    }

    private static byte[] SealOf(byte[] profile)
    {
        var build = typeof(ProfileCache).Module.ModuleVersionId + AppContext.BaseDirectory + Environment.Version;
        var hash = new XxHash64();
        hash.Append(Encoding.UTF8.GetBytes(build));
        hash.Append(profile);
        return hash.GetCurrentHash();
    }
}
