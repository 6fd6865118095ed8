using System.Globalization;
using System.Text;

namespace Wend.Formats.Css;

/// <summary>A URL that a style sheet has a browser fetch, without its quotes and escapes.</summary>
internal readonly record struct CssUrl(string Url, int Offset, bool IsImport);

/// <summary>Finds URLs by the tokens of CSS Syntax Level 3, in which no text is an error.</summary>
internal sealed class CssScanner(string text)
{
    private const int MostHexDigits = 6;

    private readonly StringBuilder _token = new();
    private int _at;

    private bool IsAtEnd => _at >= text.Length;

    public IEnumerable<CssUrl> FindUrls()
    {
        // The at-rule whose prelude this is. Only an import fetches what it names there: a namespace or a condition does not.
        string? rule = null;
        var (depth, imageSetDepth) = (0, -1);
        while (!IsAtEnd)
        {
            var (start, next) = (_at, text[_at]);
            string? url = null;
            if (text.AsSpan(_at).StartsWith("/*"))
            {
                _at = text.IndexOf("*/", _at + 2, StringComparison.Ordinal) is >= 0 and var end ? end + 2 : text.Length;
            }
            else if (next is '"' or '\'')
            {
                var quoted = ReadString();
                if ((rule == "@import" && depth == 0) || depth == imageSetDepth) url = quoted;
            }
            else if (next is '@' or '\\' || IsInName(next))
            {
                var name = ReadName();
                var isCall = !IsAtEnd && text[_at] == '(';
                if (next == '@') rule ??= name;
                else if (isCall && name == "url") url = ReadUrl();
                else if (isCall && name is "image-set" or "-webkit-image-set") imageSetDepth = depth + 1;
            }
            else
            {
                _at++;
                depth = next switch { '(' => depth + 1, ')' => Math.Max(0, depth - 1), ';' or '{' or '}' => 0, _ => depth };
                if (depth < imageSetDepth) imageSetDepth = -1;
                if (next is ';' or '{' or '}') rule = null;
            }

            if (string.IsNullOrWhiteSpace(url) || rule is not (null or "@import")) continue;
            yield return new CssUrl(url, start, IsImport: rule is not null);
            if (rule is not null) rule = "";
        }
    }

    private static bool IsInName(char next) => char.IsAsciiLetterOrDigit(next) || next is '-' or '_' or > '\x7F';

    private static bool IsSpace(char next) => next is ' ' or '\t' or '\n' or '\r' or '\f';

    private string ReadName()
    {
        _token.Clear();
        do ReadCharacter();
        while (!IsAtEnd && (IsInName(text[_at]) || text[_at] == '\\'));
        return _token.ToString().ToLowerInvariant();
    }

    /// <summary>Null if its line ends first.</summary>
    private string? ReadString()
    {
        _token.Clear();
        var quote = text[_at++];
        while (!IsAtEnd && text[_at] != quote)
        {
            if (text[_at] is '\n' or '\r' or '\f') return null;
            ReadCharacter();
        }
        _at++;
        return _token.ToString();
    }

    /// <summary>From the opening bracket to past the closing one. Null if browsers would drop it.</summary>
    private string? ReadUrl()
    {
        _at++;
        SkipSpace();
        string? url;
        if (!IsAtEnd && text[_at] is '"' or '\'')
        {
            url = ReadString();
        }
        else
        {
            _token.Clear();
            while (!IsAtEnd && !IsSpace(text[_at]) && text[_at] is not ('(' or ')' or '"' or '\'')) ReadCharacter();
            url = _token.ToString();
        }

        SkipSpace();
        if (!IsAtEnd && text[_at] != ')') url = null;
        while (!IsAtEnd && text[_at] != ')') ReadCharacter();
        _at++;
        return url;
    }

    private void SkipSpace()
    {
        while (!IsAtEnd && IsSpace(text[_at])) _at++;
    }

    private void ReadCharacter()
    {
        var next = text[_at++];
        if (next != '\\' || IsAtEnd)
        {
            _token.Append(next);
            return;
        }

        var start = _at;
        while (!IsAtEnd && _at - start < MostHexDigits && char.IsAsciiHexDigit(text[_at])) _at++;
        if (_at > start)
        {
            var code = int.Parse(text.AsSpan(start.._at), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
            _token.Append((code > 0 && Rune.TryCreate(code, out var rune) ? rune : Rune.ReplacementChar).ToString());
            if (IsAtEnd || !IsSpace(text[_at])) return;
        }
        else if (text[_at] is not ('\n' or '\r' or '\f'))
        {
            _token.Append(text[_at]);
        }
        _at += text.AsSpan(_at).StartsWith("\r\n") ? 2 : 1;
    }
}
