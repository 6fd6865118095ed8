using Wend.Formats;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli.Watching;

/// <summary>
/// A file whose name tells no format is not refused if it is malformed, but kept as a bare name. That would drop the rows of a
/// document that is caught in the middle of a save.
/// </summary>
internal static class HalfWritten
{
    /// <summary>Too few bytes to tell a format by, such as a brace, a line break and an indent.</summary>
    private const int FewBytes = 16;

    /// <summary>Why the file looks like a document that is cut short, or null.</summary>
    public static string? FaultOf(InspectedFile inspected, ReadOptions options)
    {
        var file = inspected.File;
        if (SourceReader.FormatByName(file.Origin, options) is not null) return null;
        try
        {
            using var bytes = file.Open();
            var origin = file.Origin with { MayBeBare = false, Dtds = inspected.Dtds.GetValueOrDefault, Entities = null };
            var isBare = SourceReader.Read(bytes, origin, options, warn: _ => { }).Format == Format.Bare;
            return isBare && HasBarelyBegun(file) ? $"{inspected.Name}: it ends before its content begins" : null;
        }
        catch (ProblemException problem)
        {
            return problem.Message;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return $"{inspected.Name}: {error.Message}";
        }
    }

    private static bool HasBarelyBegun(SourceFile file)
    {
        if (file.Length > FewBytes) return false;
        using var text = new StreamReader(file.Open());
        return text.ReadToEnd().Trim() is "" or ['{' or '[' or '<' or '-', ..];
    }
}
