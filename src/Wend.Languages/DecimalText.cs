using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Wend.Languages;

/// <summary>Text read as a decimal number, and compared on all its digits: 9007199254740993 is not 9007199254740992.</summary>
internal readonly ref struct DecimalText
{
    private const long LargestExponent = 1_000_000_000_000_000;

    private readonly ReadOnlySpan<byte> _digits;
    private readonly long _magnitude;
    private readonly int _sign;

    // The value is sign × 0.digits × 10^magnitude. The digits start and end with 1 to 9, and may have a point among them.
    private DecimalText(ReadOnlySpan<byte> digits, long magnitude, int sign)
    {
        _digits = digits;
        _magnitude = magnitude;
        _sign = sign;
    }

    /// <summary>The length of the longest number at the start of some text, as a query writes numbers.</summary>
    public static int LengthAt(ReadOnlySpan<char> text)
    {
        static int Digits(ReadOnlySpan<char> text, int from) =>
            text[from..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var count ? from + count : text.Length;

        var start = text is ['-' or '+', ..] ? 1 : 0;
        var end = Digits(text, start);
        if (text[end..] is ['.', >= '0' and <= '9', ..]) end = Digits(text, end + 1);
        if (end == start) return 0;
        return text[end..] is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '-' or '+', >= '0' and <= '9', ..]
            ? Digits(text, end + 2)
            : end;
    }

    public static bool TryRead(ReadOnlySpan<byte> text, out DecimalText number)
    {
        number = default;
        var sign = text.StartsWith((byte)'-') ? -1 : 1;
        if (text is [(byte)'-' or (byte)'+', ..]) text = text[1..];
        if (text is not [(>= (byte)'0' and <= (byte)'9') or (byte)'.', ..]) return false;

        long exponent = 0;
        if (text.IndexOfAny((byte)'e', (byte)'E') is >= 0 and var mark)
        {
            var written = text[(mark + 1)..];
            var unsigned = written is [(byte)'-' or (byte)'+', ..] ? written[1..] : written;
            if (unsigned.IsEmpty || !AreDigits(unsigned)) return false;
            exponent = long.TryParse(unsigned, CultureInfo.InvariantCulture, out var size)
                ? Math.Min(size, LargestExponent)
                : LargestExponent;
            if (written[0] == '-') exponent = -exponent;
            text = text[..mark];
        }

        var point = text.IndexOf((byte)'.') is >= 0 and var found ? found : text.Length;
        if (!AreDigits(text[..point]) || !AreDigits(text[Math.Min(point + 1, text.Length)..]) || text is [(byte)'.'])
        {
            return false;
        }

        var first = text.IndexOfAnyExcept((byte)'0', (byte)'.');
        if (first >= 0) number = new(text[first..].TrimEnd("0."u8), exponent + point - first + (first > point ? 1 : 0), sign);
        return true;
    }

    public static DecimalText Of(byte[] text) =>
        TryRead(text, out var number) ? number : throw new FormatException($"'{Encoding.UTF8.GetString(text)}' is no number.");

    public int CompareTo(DecimalText other)
    {
        if (_sign != other._sign) return _sign.CompareTo(other._sign);
        if (_magnitude != other._magnitude) return _sign * _magnitude.CompareTo(other._magnitude);
        for (int mine = 0, theirs = 0; ; mine++, theirs++)
        {
            if (mine < _digits.Length && _digits[mine] == '.') mine++;
            if (theirs < other._digits.Length && other._digits[theirs] == '.') theirs++;
            if (mine == _digits.Length || theirs == other._digits.Length)
            {
                return _sign * (_digits.Length - mine).CompareTo(other._digits.Length - theirs);
            }
            if (_digits[mine] != other._digits[theirs]) return _sign * _digits[mine].CompareTo(other._digits[theirs]);
        }
    }

    /// <summary>Writes bytes that sort as the numbers do. No such key is the start of another.</summary>
    public void WriteSortKey(ArrayBufferWriter<byte> output)
    {
        var key = output.GetSpan(2 + sizeof(long) + _digits.Length);
        key[0] = (byte)(_sign + 1);
        BinaryPrimitives.WriteInt64BigEndian(key[1..], _magnitude ^ long.MinValue);
        var length = 1 + sizeof(long);
        foreach (var digit in _digits)
        {
            if (digit != '.') key[length++] = digit;
        }
        key[length++] = 0;

        // Among negative numbers, the larger magnitude comes first.
        foreach (ref var unit in key[1..(_sign < 0 ? length : 1)]) unit = (byte)~unit;
        output.Advance(length);
    }

    private static bool AreDigits(ReadOnlySpan<byte> text) => !text.ContainsAnyExceptInRange((byte)'0', (byte)'9');
}
