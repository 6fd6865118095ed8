using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>A file, with the stamp that it had before any of it was read.</summary>
internal sealed record StampedFile(SourceFile File, FileStamp Stamp)
{
    public string Name => File.Origin.Name;
}

/// <summary>What one look at the given paths has found.</summary>
/// <param name="Found">As a load would find it.</param>
/// <param name="Files">Those of its files to follow.</param>
/// <param name="Missing">The given paths that lead nowhere at present.</param>
/// <param name="Began">A time before the first stamp.</param>
/// <param name="Lookout">Takes requests for the next look.</param>
/// <param name="Warn">Says a remark, unless the last look has.</param>
internal sealed record Look(
    FileSet Found, StampedFile[] Files, string[] Missing, DateTime Began, Lookout Lookout, Action<string> Warn);
