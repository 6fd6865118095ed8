using System.Text;
using System.Text.RegularExpressions;
using Wend.Formats.Text;

namespace Wend.Formats.Xml;

/// <summary>XML 1.0 says to read any version 1.x as its own. System.Xml refuses them, so it is shown 1.0.</summary>
internal static partial class XmlVersion
{
    private const int HeadLength = 256;

    /// <summary>The text with zeros for its minor version, which keeps every position.</summary>
    /// <param name="text">In UTF-8, or another encoding that has ASCII in it.</param>
    /// <param name="isLater">Whether it had a later version.</param>
    public static Stream AsFirst(Stream text, out bool isLater)
    {
        var head = new byte[HeadLength];
        var length = text.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false);
        var minor = LaterVersion().Match(Encoding.Latin1.GetString(head)).Groups["minor"];
        head.AsSpan(minor.Index, minor.Length).Fill((byte)'0');
        isLater = minor.Success;
        return new JoinedStream(head.AsMemory(0, length), text);
    }

    [GeneratedRegex("""\A(\xEF\xBB\xBF)?<\?xml\s+version\s*=\s*["']1\.(?<minor>[1-9][0-9]*)["']""")]
    private static partial Regex LaterVersion();
}
