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
    private readonly List<(HtmlTag? Tag, AttributeName? Attribute)> _meanings = [];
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
        page.ReadDoctype();
        while (!page._rest.IsEmpty)
        {
            if (!page.ReadToken()) return null;
        }

        return page._tree.Finish();
    }

    private static bool StartsWithWord(ReadOnlySpan<byte> text, string word) =>
        text.Length >= word.Length && Ascii.EqualsIgnoreCase(text[..word.Length], word);

    private void ReadDoctype()
    {
        var text = _rest.TrimStart(Space);
        if (!StartsWithWord(text, "<!doctype") || text.IndexOf((byte)'>') is not (>= 0 and var end)) return;
        _tree.IsStandard = StartsWithWord(text, "<!doctype html>");
        _rest = text[(end + 1)..];
    }

    private bool ReadToken()
    {
        switch (_rest)
        {
            case [(byte)'<', var first, ..] when char.IsAsciiLetter((char)first):
                _markup.MoveTo(_line += _uncounted[..^_rest.Length].Count((byte)'\n'));
                _rest = _uncounted = _rest[1..];
                return ReadTagName() is var tag && _tree.Start(tag) && ReadAttributes(tag) && ReadContent(tag);
            case [(byte)'<', (byte)'/', var first, ..] when char.IsAsciiLetter((char)first):
                _rest = _rest[2..];
                return _tree.End(ReadTagName()) && SkipEndOfTag();
            case [(byte)'<', (byte)'!' or (byte)'/' or (byte)'?', ..]:
                return ReadComment();
            default:
                var length = _rest[1..].IndexOf((byte)'<') is >= 0 and var next ? next + 1 : _rest.Length;
                return CharacterReferences.TryDecode(Take(length), isInAttribute: false, _scratch, out var text)
                    && _tree.AddText(text);
        }
    }

    private bool ReadComment()
    {
        if (!_rest.StartsWith("<!--"u8) || _rest[2..].IndexOf("-->"u8) is not (>= 2 and var end)) return false;
        var text = Take(end + 5)[4..^3];
        _tree.AddComment(Encoding.UTF8.GetString(text));
        return text.IndexOf("--!"u8) < 0;
    }

    private bool ReadAttributes(HtmlTag tag)
    {
        for (_attributesOfTag.Clear(); !_rest.IsEmpty && _attributesOfTag.Count < MostAttributes;)
        {
            var isApart = SkipSpace();
            if (_rest is [(byte)'>', ..] or [(byte)'/', (byte)'>', ..]) return Take(_rest[0] == '>' ? 1 : 2).Length > 0;
            if (!isApart || _rest.IsEmpty || !NameBytes.Contains(_rest[0])) return false;
            var number = ReadName();
            var name = (_meanings[number].Attribute is null ? Learn(number, isTag: false) : _meanings[number]).Attribute!;
            if (!ReadValue(out var value) || _attributesOfTag.Contains(number)) return false;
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

    private HtmlTag ReadTagName() =>
        ReadName() is var number && _meanings[number].Tag is { } known ? known : Learn(number, isTag: true).Tag!;

    private int ReadName()
    {
        var name = Take(_rest.IndexOfAnyExcept(NameBytes) is >= 0 and var length ? length : _rest.Length);
        var number = _names.Find(name);
        if (number < 0) number = _names.Intern(Encoding.ASCII.GetString(name).ToLowerInvariant());
        if (number == _meanings.Count) _meanings.Add(default);
        return number;
    }

    private readonly (HtmlTag? Tag, AttributeName? Attribute) Learn(int number, bool isTag)
    {
        var (name, known) = (_names.TextOf(number), _meanings[number]);
        return _meanings[number] = isTag
            ? (_tree.TagNamed(name), known.Attribute)
            : (known.Tag, _markup.AttributeNamed(name, name, ""));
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
}
