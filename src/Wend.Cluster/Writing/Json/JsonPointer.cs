using System.Globalization;

namespace Wend.Cluster.Writing.Json;

/// <summary>A JSON Pointer (RFC 6901).</summary>
/// <param name="Text">As it was written. No two texts have the same tokens.</param>
/// <param name="Tokens">Its steps, unescaped.</param>
internal sealed record JsonPointer(string Text, string[] Tokens)
{
    /// <summary>The token for the place after an array's last item.</summary>
    public const string PastTheEnd = "-";

    /// <summary>Null if the text is no pointer.</summary>
    public static JsonPointer? Parse(string text)
    {
        if (text is not ("" or ['/', ..])) return null;
        if (text.Split('~').Skip(1).Any(afterTilde => afterTilde is not ['0' or '1', ..])) return null;

        // In this order, so that "~01" is "~1" and not "/".
        return new(text, [.. text.Split('/').Skip(1).Select(token => token.Replace("~1", "/").Replace("~0", "~"))]);
    }

    /// <summary>The array index that a token spells, which takes digits alone and no leading zero.</summary>
    public static int? IndexIn(string token)
    {
        if (token is ['0', _, ..] || !token.All(char.IsAsciiDigit)) return null;
        return int.TryParse(token, CultureInfo.InvariantCulture, out var index) ? index : null;
    }

    public bool IsInside(JsonPointer other) => Text.StartsWith(other.Text + "/", StringComparison.Ordinal);
}
