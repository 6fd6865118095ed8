using System.Buffers;
using System.Text;
using Wend.Engine.Values;

namespace Wend.Engine.XPath.Direct;

/// <summary>The map of <c>translate()</c>, from characters to others or to nothing, on UTF-8.</summary>
internal sealed class Translation
{
    private const int Dropped = -1;
    private const int AsciiCount = 128;
    private const int LongestCharacter = 4;

    private readonly byte[] _from;
    private readonly byte[] _to;
    private readonly int[] _ofAscii = [.. Enumerable.Range(0, AsciiCount)];
    private readonly Dictionary<int, int> _ofOthers = [];
    private readonly int _mostGrowth;

    public Translation(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to)
    {
        (_from, _to, _mostGrowth) = (from.ToArray(), to.ToArray(), Ascii.IsValid(to) ? 1 : LongestCharacter);
        Rune[] sought = [.. Encoding.UTF8.GetString(from).EnumerateRunes()];
        Rune[] replacements = [.. Encoding.UTF8.GetString(to).EnumerateRunes()];

        // Backwards, since a character's first mention counts.
        for (var at = sought.Length - 1; at >= 0; at--)
        {
            var replacement = at < replacements.Length ? replacements[at].Value : Dropped;
            if (sought[at].IsAscii) _ofAscii[sought[at].Value] = replacement;
            else _ofOthers[sought[at].Value] = replacement;
        }
    }

    public bool IsOf(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to) => from.SequenceEqual(_from) && to.SequenceEqual(_to);

    /// <summary>The result lies in <paramref name="scratch"/>.</summary>
    public ReadOnlySpan<byte> Apply(ReadOnlySpan<byte> text, ArrayBufferWriter<byte> scratch)
    {
        var room = (long)text.Length * _mostGrowth;
        scratch.ResetWrittenCount();
        if (room > scratch.Capacity) LargeValues.AdmitText(room);
        var translated = scratch.GetSpan((int)room);
        var length = 0;
        for (int at = 0, width = 1; at < text.Length; at += width, width = 1)
        {
            if (text[at] >= AsciiCount && _ofOthers.Count == 0)
            {
                translated[length++] = text[at];
                continue;
            }
            var character = text[at] < AsciiCount ? _ofAscii[text[at]] : OfFirst(text[at..], out width);
            if (character >= AsciiCount) length += new Rune(character).EncodeToUtf8(translated[length..]);
            else if (character != Dropped) translated[length++] = (byte)character;
        }
        return translated[..length];
    }

    private int OfFirst(ReadOnlySpan<byte> text, out int width)
    {
        Rune.DecodeFromUtf8(text, out var character, out width);
        return _ofOthers.GetValueOrDefault(character.Value, character.Value);
    }
}
