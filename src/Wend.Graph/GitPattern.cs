using System.Text;
using System.Text.RegularExpressions;

namespace Wend.Graph;

/// <summary>One line of a <c>.gitignore</c>.</summary>
internal sealed partial class GitPattern
{
    private const string AnyFolders = "**";

    // A pattern with no slash but a last one fits a name at any depth, and so has one segment.
    private readonly string[] _segments;
    private readonly bool _isAnchored;
    private readonly bool _isForFolders;

    private GitPattern(string text)
    {
        TakesBack = text.StartsWith('!');
        _isForFolders = text.EndsWith('/');
        var body = text[(TakesBack ? 1 : 0)..^(_isForFolders ? 1 : 0)];
        _isAnchored = body.Contains('/');
        _segments = BytesOf(body.StartsWith('/') ? body[1..] : body).Split('/');
    }

    /// <summary>Whether it starts with <c>!</c>, and so takes back what earlier lines ignore.</summary>
    public bool TakesBack { get; }

    /// <summary>Null for a blank line or a comment.</summary>
    public static GitPattern? Parse(string line) =>
        WithoutLastSpaces().Match(line).Value is [not '#', ..] text and not "!" ? new GitPattern(text) : null;

    /// <summary>Git compares bytes, so that <c>?</c> fits no accented letter. This gives a character for each byte.</summary>
    public static string BytesOf(string text) =>
        Ascii.IsValid(text) ? text : Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    /// <param name="path">The segments from the folder of the <c>.gitignore</c>, as <see cref="BytesOf"/> gives.</param>
    /// <param name="isFolder">Whether that is a folder.</param>
    public bool Fits(ReadOnlySpan<string> path, bool isFolder)
    {
        if (_isForFolders && !isFolder) return false;
        if (!_isAnchored) return FitsName(_segments[0], path[^1]);

        // Whether the segments so far fit the first n of the path.
        Span<bool> fits = new bool[path.Length + 1];
        fits[0] = true;
        foreach (var (at, segment) in _segments.Index())
        {
            var isAnyFolders = segment.Length >= AnyFolders.Length && segment.All(character => character == '*');

            // A last ** stands for what is in a folder, and so takes at least one segment.
            if (!isAnyFolders || at == _segments.Length - 1)
            {
                for (var count = path.Length; count > 0; count--)
                {
                    fits[count] = fits[count - 1] && FitsName(segment, path[count - 1]);
                }
                fits[0] = false;
            }
            if (isAnyFolders && fits.IndexOf(true) is >= 0 and var first) fits[first..].Fill(true);
        }
        return fits[^1];
    }

    // After a mismatch only the last star needs to take one more character, so this never backtracks further.
    private static bool FitsName(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name)
    {
        var (inPattern, inName) = (0, 0);
        var (afterStar, starEnd) = (-1, 0);
        while (inName < name.Length)
        {
            if (pattern[inPattern..] is ['*', ..])
            {
                (afterStar, starEnd) = (++inPattern, inName);
            }
            else if (LengthThatFits(pattern[inPattern..], name[inName]) is > 0 and var length)
            {
                (inPattern, inName) = (inPattern + length, inName + 1);
            }
            else if (afterStar >= 0)
            {
                (inPattern, inName) = (afterStar, ++starEnd);
            }
            else
            {
                return false;
            }
        }
        return pattern[inPattern..].TrimStart('*').IsEmpty;
    }

    /// <summary>The length of the pattern's first item if that fits the character, and otherwise 0.</summary>
    private static int LengthThatFits(ReadOnlySpan<char> pattern, char character) => pattern switch
    {
        ['?', ..] => 1,
        ['[', ..] => LengthOfSetThatFits(Set().Match(pattern.ToString()), character),
        ['\\', var escaped, ..] => escaped == character ? 2 : 0,
        [not '\\' and var plain, ..] => plain == character ? 1 : 0,
        _ => 0,
    };

    private static int LengthOfSetThatFits(Match set, char character)
    {
        var ranges = set.Groups["first"].Captures.Zip(set.Groups["last"].Captures, (first, last) =>
            (First: first.Value[^1], Last: last.Length > 0 ? last.Value[^1] : first.Value[^1]));
        var isMember = ranges.Any(range => character == range.First || (range.First < character && character <= range.Last))
            || set.Groups["class"].Captures.Any(name => IsOfClass(name.Value, character));
        return isMember == set.Groups["not"].Success ? 0 : set.Length;
    }

    private static bool IsOfClass(string name, char character) => name switch
    {
        "alpha" => char.IsAsciiLetter(character),
        "digit" => char.IsAsciiDigit(character),
        "alnum" => char.IsAsciiLetterOrDigit(character),
        "lower" => char.IsAsciiLetterLower(character),
        "upper" => char.IsAsciiLetterUpper(character),
        "xdigit" => char.IsAsciiHexDigit(character),
        "space" or "blank" => character is ' ' or '\t',
        "punct" => character is > ' ' and <= '~' && !char.IsAsciiLetterOrDigit(character),
        _ => false,
    };

    [GeneratedRegex(@"\A(?> *(\\.?|[^ \\]))*")]
    private static partial Regex WithoutLastSpaces();

    // A bracket that comes first in a set is a member of it.
    [GeneratedRegex(@"\A\[(?>(?<not>[!^])?)"
        + @"(?>\[:(?<class>[a-z]+):\]|(?<first>\\.|(?<=\A\[[!^]?)\]|[^\]])(?<last>-(\\.|[^\]])|))+\]")]
    private static partial Regex Set();
}
