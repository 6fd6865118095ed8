using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Graph.Documents;

namespace Wend.Engine.Values;

/// <summary>
/// Writes JSON. Every control character is escaped, so a row is safe on a terminal, and nothing else is.
/// </summary>
internal static partial class JsonText
{
    // 0xC2 starts U+0080 to U+00BF, of which the first 32 are controls.
    private static readonly SearchValues<byte> MayNeedEscape =
        SearchValues.Create([.. Enumerable.Range(0, 0x20).Select(code => (byte)code), (byte)'"', (byte)'\\', 0x7F, 0xC2]);

    public static void WriteString(this IBufferWriter<byte> output, string text) => output.WriteScalar(NodeKind.String, text);

    public static void WriteScalar(this IBufferWriter<byte> output, NodeKind kind, string text)
    {
        Span<byte> room = stackalloc byte[256];
        output.WriteScalar(
            kind, Encoding.UTF8.TryGetBytes(text, room, out var length) ? room[..length] : Encoding.UTF8.GetBytes(text));
    }

    public static void WriteString(this IBufferWriter<byte> output, ReadOnlySpan<byte> text)
    {
        output.Write("\""u8);
        for (int at; (at = text.IndexOfAny(MayNeedEscape)) >= 0;)
        {
            var length = text[at] == 0xC2 ? 2 : 1;
            var code = text[at + length - 1];
            output.Write(text[..at]);
            output.Write(code switch
            {
                (byte)'"' => "\\\""u8,
                (byte)'\\' => "\\\\"u8,
                (byte)'\n' => "\\n"u8,
                (byte)'\r' => "\\r"u8,
                (byte)'\t' => "\\t"u8,
                >= 0xA0 => text.Slice(at, length),
                _ => Encoding.ASCII.GetBytes($"\\u{code:x4}"),
            });
            text = text[(at + length)..];
        }
        output.Write(text);
        output.Write("\""u8);
    }

    public static void WriteObject(this IBufferWriter<byte> output, IEnumerable<(string Label, Action Write)> members)
    {
        output.Write("{"u8);
        foreach (var (at, (label, write)) in members.Index())
        {
            if (at > 0) output.Write(","u8);
            output.WriteString(label);
            output.Write(":"u8);
            write();
        }
        output.Write("}"u8);
    }

    public static void WriteList<T>(this IBufferWriter<byte> output, IEnumerable<T> items, Action<T> write)
    {
        output.Write("["u8);
        foreach (var (at, item) in items.Index())
        {
            if (at > 0) output.Write(","u8);
            write(item);
        }
        output.Write("]"u8);
    }

    public static ReadOnlySpan<byte> ListOf(params IEnumerable<string> texts)
    {
        var json = new ArrayBufferWriter<byte>();
        json.WriteList(texts, json.WriteString);
        return json.WrittenSpan;
    }

    /// <summary>Writes a node's text with the type that its kind has in JSON.</summary>
    public static void WriteScalar(this IBufferWriter<byte> output, NodeKind kind, ReadOnlySpan<byte> text)
    {
        switch (kind)
        {
            case NodeKind.Number: output.WriteNumber(text); break;
            case NodeKind.Boolean: output.Write(text[0] is (byte)'t' or (byte)'T' ? "true"u8 : "false"u8); break;
            case NodeKind.Null: output.Write("null"u8); break;
            default: output.WriteString(text); break;
        }
    }

    /// <summary>
    /// Writes a number with its digits kept. The spellings that YAML has and JSON lacks are respelled, or become strings.
    /// </summary>
    public static void WriteNumber(this IBufferWriter<byte> output, ReadOnlySpan<byte> text)
    {
        if (!text.ContainsAnyExceptInRange((byte)'0', (byte)'9') && text is [not (byte)'0', ..] or [_])
        {
            output.Write(text);
            return;
        }
        var respelled = Encoding.ASCII.GetString(text) switch
        {
            ['0', 'x', .. var digits] => BigInteger.Parse("0" + digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
                .ToString(CultureInfo.InvariantCulture),
            ['0', 'o', .. var digits] => digits.Aggregate(BigInteger.Zero, (value, digit) => (value * 8) + (digit - '0'))
                .ToString(CultureInfo.InvariantCulture),
            var written when Decimal().Match(written) is { Success: true, Groups: var parts } =>
                $"{parts["minus"]}{parts["whole"].Value.PadLeft(1, '0')}{parts["fraction"]}{parts["exponent"]}",
            _ => null,
        };
        if (respelled is null) output.WriteString(text);
        else output.Write(Encoding.ASCII.GetBytes(respelled));
    }

    [GeneratedRegex(@"\A(\+|(?<minus>-))?0*(?<whole>[0-9]*)((?<fraction>\.[0-9]+)|\.)?(?<exponent>[eE][-+]?[0-9]+)?\z")]
    private static partial Regex Decimal();
}
