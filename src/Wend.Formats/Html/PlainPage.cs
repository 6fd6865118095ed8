using System.Buffers;
using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Html;

/// <summary>
/// Reads a page that needs little repair, as most generated ones are, straight from UTF-8. That is several times as fast as the
/// full parser, to which it leaves every page that it is not sure of.
/// </summary>
internal ref struct PlainPage
{
    /// <summary>Looking for an open element takes time with the depth.</summary>
    private const int Deepest = 256;

    /// <summary>Looking for a repeated attribute takes time with their number.</summary>
    private const int MostAttributes = 1024;

    private static readonly SearchValues<byte> NameBytes =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:"u8);

    private readonly MarkupTree _markup;
    private readonly PlainTree _tree;
    private readonly NameTable _names = new();
    private readonly List<Meanings> _meanings = [];
    private readonly List<int> _attributesOfTag = [];
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private ReadOnlySpan<byte> _rest;
    private ReadOnlySpan<byte> _uncounted;
    private long _line = 1;

    private PlainPage(ReadOnlySpan<byte> text, ReadContext context)
    {
        _rest = _uncounted = text;
        _markup = new MarkupTree(context);
        _tree = new PlainTree(_markup, Math.Min(Deepest, context.Limits[Limit.Nesting]));
    }

    private static ReadOnlySpan<byte> Space => " \t\n\f"u8;

    public static Document? TryRead(ReadOnlySpan<byte> text, ReadContext context)
    {
        if (text.Contains((byte)0)) return null;
        if (text.Contains((byte)'\r'))
        {
            text = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text).Replace("\r\n", "\n").Replace('\r', '\n'));
        }
        var page = new PlainPage(text, context);
        while (!page._rest.IsEmpty)
        {
            if (!page.ReadToken()) return null;
        }

        return page._tree.Finish();
    }

    private static bool StartsWithWord(ReadOnlySpan<byte> text, string word) =>
        text.Length >= word.Length && Ascii.EqualsIgnoreCase(text[..word.Length], word);

    private bool ReadToken()
    {
        switch (_rest)
        {
            case [(byte)'<', var first, ..] when char.IsAsciiLetter((char)first):
                _markup.MoveTo(_line += _uncounted[..^_rest.Length].Count((byte)'\n'));
                _rest = _uncounted = _rest[1..];
                return ReadTagName() is { } tag && _tree.Start(tag) && ReadAttributes(tag) && ReadContent(tag);
            case [(byte)'<', (byte)'/', var first, ..] when char.IsAsciiLetter((char)first):
                _rest = _rest[2..];
                return ReadTagName() is { } ended && _tree.End(ended) && SkipEndOfTag();
            case [(byte)'<', (byte)'!', (byte)'-', (byte)'-', ..]:
                return ReadComment();
            case [(byte)'<', (byte)'!' or (byte)'/' or (byte)'?', ..]:
                return ReadDeclaration();
            default:
                var length = _rest[1..].IndexOf((byte)'<') is >= 0 and var next ? next + 1 : _rest.Length;
                return CharacterReferences.TryDecode(Take(length), isInAttribute: false, _scratch, out var text)
                    && _tree.AddText(text);
        }
    }

    private bool ReadComment()
    {
        if (_rest[2..].IndexOf("-->"u8) is not (>= 2 and var end)) return false;
        var text = Take(end + 5)[4..^3];
        _tree.AddComment(Encoding.UTF8.GetString(text));
        return text.IndexOf("--!"u8) < 0;
    }

    // To HTML, an XML declaration or any other instruction is a comment.
    private bool ReadDeclaration()
    {
        const string Doctype = "<!doctype";
        if (_rest.IndexOf((byte)'>') is not (>= 0 and var end)) return false;
        var text = Take(end + 1)[..^1];
        if (StartsWithWord(text, Doctype)) return _tree.Declare(Doctypes.IsKnownAsStandard(text[Doctype.Length..]));
        if (text[1] != '?') return false;
        _tree.AddComment(Encoding.UTF8.GetString(text[1..]));
        return true;
    }

    private bool ReadAttributes(HtmlTag tag)
    {
        for (_attributesOfTag.Clear(); !_rest.IsEmpty && _attributesOfTag.Count < MostAttributes;)
        {
            var isApart = SkipSpace();
            if (_rest is [(byte)'>', ..] or [(byte)'/', (byte)'>', ..])
            {
                var closesItself = Take(_rest[0] == '>' ? 1 : 2).Length == 2;
                if (closesItself && tag.Is(TagRules.Foreign)) _tree.CloseCurrent();
                return true;
            }
            if (!isApart || _rest.IsEmpty || !NameBytes.Contains(_rest[0])) return false;
            var number = ReadName();
            if (AttributeOf(number, tag) is not { } name || !ReadValue(out var value)) return false;

            // In SVG, xlink:href is written as href too.
            if (tag.Is(TagRules.Foreign) && name.Written == "href") number = -1;
            if (_attributesOfTag.Contains(number)) return false;
            _attributesOfTag.Add(number);
            _markup.AddAttribute(name, value, HtmlSource.RoleOf(tag.Name, name.Written));
            if ((tag.Name, name.Written) is ("base", "href")) _markup.Links.SetBase(Encoding.UTF8.GetString(value));
        }

        return false;
    }

    private bool ReadValue(out ReadOnlySpan<byte> value)
    {
        value = [];
        var ahead = _rest is [(byte)'=', ..] ? _rest : _rest.TrimStart(Space);
        if (ahead is not [(byte)'=', .. var after]) return true;
        _rest = after;
        SkipSpace();
        var quotes = _rest is [(byte)'"' or (byte)'\'', ..] ? 1 : 0;
        var length = quotes == 1 ? _rest[1..].IndexOf(_rest[0]) : _rest.IndexOfAny(" \t\n\f>"u8);
        return length >= 0
            && CharacterReferences.TryDecode(
                Take(length + (2 * quotes))[quotes..^quotes], isInAttribute: true, _scratch, out value);
    }

    private bool ReadContent(HtmlTag tag)
    {
        if (tag.Is(TagRules.DropsFirstNewline) && _rest is [(byte)'&', (byte)'#' or (byte)'N', ..]) return false;
        if (tag.Is(TagRules.DropsFirstNewline) && _rest is [(byte)'\n', ..]) Take(1);
        if (tag.Is(TagRules.RawText | TagRules.EscapableText) && !ReadOnlyText(tag)) return false;
        if (tag.Is(TagRules.RawText | TagRules.EscapableText | TagRules.Void)) _tree.CloseCurrent();
        return true;
    }

    private bool ReadOnlyText(HtmlTag tag)
    {
        var length = 0;
        for (; !(_rest[length..] is [(byte)'<', (byte)'/', .. var name] && StartsWithWord(name, tag.Name)); length++)
        {
            // In a script, these can make the end tag mere text.
            if (StartsWithWord(_rest[length..], "<script") || length == _rest.Length) return false;
            length += Math.Max(0, _rest[(length + 1)..].IndexOf((byte)'<'));
        }

        var text = Take(length);
        Take(2 + tag.Name.Length);
        if (tag.Is(TagRules.EscapableText) && !CharacterReferences.TryDecode(text, isInAttribute: false, _scratch, out text))
        {
            return false;
        }
        _markup.AddText(text);
        return SkipEndOfTag();
    }

    private bool SkipEndOfTag()
    {
        SkipSpace();
        return !_rest.IsEmpty && Take(1)[0] == '>';
    }

    /// <summary>Null if it needs the full parser.</summary>
    private HtmlTag? ReadTagName()
    {
        var number = ReadName();
        return _tree.IsInSvg
            ? _meanings[number].SvgTag ??= _tree.SvgTagNamed(_names.TextOf(number))
            : _meanings[number].Tag ??= _tree.TagNamed(_names.TextOf(number));
    }

    private readonly AttributeName? AttributeOf(int number, HtmlTag owner)
    {
        var known = _meanings[number];
        if (!owner.Is(TagRules.Foreign))
        {
            return known.Attribute ??= _markup.AttributeNamed(_names.TextOf(number), _names.TextOf(number), "");
        }
        return known.SvgAttribute ??= SvgNames.OfAttribute(_names.TextOf(number)) is var (written, local, space)
            ? _markup.AttributeNamed(written, local, space)
            : null;
    }

    private int ReadName()
    {
        var name = Take(_rest.IndexOfAnyExcept(NameBytes) is >= 0 and var length ? length : _rest.Length);
        var number = _names.Find(name);
        if (number < 0) number = _names.Intern(Encoding.ASCII.GetString(name).ToLowerInvariant());
        if (number == _meanings.Count) _meanings.Add(new());
        return number;
    }

    private bool SkipSpace()
    {
        var length = 0;
        while (length < _rest.Length && _rest[length] is (byte)' ' or (byte)'\n' or (byte)'\t' or (byte)'\f') length++;
        return Take(length).Length > 0;
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        var taken = _rest[..length];
        _rest = _rest[length..];
        return taken;
    }

    /// <summary>What a name stands for in each place where the page has used it.</summary>
    private sealed class Meanings
    {
        public HtmlTag? Tag { get; set; }

        public HtmlTag? SvgTag { get; set; }

        public AttributeName? Attribute { get; set; }

        public AttributeName? SvgAttribute { get; set; }
    }
}
