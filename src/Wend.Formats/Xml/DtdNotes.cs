using System.Text;

namespace Wend.Formats.Xml;

/// <summary>
/// What only the command, which sees the folders, can tell a reader. It answers through the <see cref="DtdLookup"/> under these
/// names, so the answers travel to a server along with the DTDs.
/// </summary>
internal static class DtdNotes
{
    /// <summary>In place of a public identifier, it asks for a search of the loaded files, and not of the catalogs.</summary>
    public const string ByFileName = "<file name>";

    private const string PlaceScheme = "wend-place:";
    private const string FrameScheme = "wend-frame:";

    public static bool IsNote(string name) =>
        name.StartsWith(PlaceScheme, StringComparison.Ordinal) || name.StartsWith(FrameScheme, StringComparison.Ordinal);

    /// <summary>Asks for the name of the file that stands in for an identifier.</summary>
    public static string PlaceOf(string publicId, string systemId) => $"{PlaceScheme}{publicId}|{systemId}";

    /// <summary>The inverse of <see cref="PlaceOf"/>. A public identifier cannot hold a bar.</summary>
    public static (string PublicId, string SystemId)? AsPlace(string name) =>
        name.StartsWith(PlaceScheme, StringComparison.Ordinal) && name[PlaceScheme.Length..].Split('|', 2) is [var one, var other]
            ? (one, other)
            : null;

    /// <summary>Asks for the <see cref="BookFrame"/> of a source that is an external entity of another.</summary>
    public static string FrameOf(string part) => FrameScheme + part;

    public static string? Ask(this DtdLookup lookup, string note) =>
        lookup(note) is { } text ? Encoding.UTF8.GetString(text) : null;
}
