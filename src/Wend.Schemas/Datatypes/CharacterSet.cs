using System.Globalization;
using System.Text.RegularExpressions;

namespace Wend.Schemas.Datatypes;

/// <summary>A set of code points in a pattern.</summary>
/// <param name="Has">Between two borders, it depends only on the category.</param>
/// <param name="Borders">The code points at which it may begin to give other answers.</param>
internal sealed record CharacterSet(Func<int, UnicodeCategory, bool> Has, int[] Borders)
{
    /// <summary>In the order of <see cref="UnicodeCategory"/>.</summary>
    public static readonly string[] CategoryNames =
        "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Zs Zl Zp Cc Cf Cs Co Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Cn".Split(' ');

    private static readonly Lazy<CharacterSet> NameStarts = new(() => Where(BuiltInTypes.IsNameStart));
    private static readonly Lazy<CharacterSet> NameParts = new(() => Where(BuiltInTypes.IsNamePart));

    private static readonly Lazy<string> BasicPlane =
        new(() => new string([.. Enumerable.Range(0, char.MaxValue + 1).Select(code => (char)code)]));

    /// <summary>The standard's blocks beyond U+FFFF. .NET knows the others.</summary>
    private static readonly Dictionary<string, (int First, int Last)> HighBlocks = new()
    {
        ["IsOldItalic"] = (0x10300, 0x1032F),
        ["IsGothic"] = (0x10330, 0x1034F),
        ["IsDeseret"] = (0x10400, 0x1044F),
        ["IsByzantineMusicalSymbols"] = (0x1D000, 0x1D0FF),
        ["IsMusicalSymbols"] = (0x1D100, 0x1D1FF),
        ["IsMathematicalAlphanumericSymbols"] = (0x1D400, 0x1D7FF),
        ["IsCJKUnifiedIdeographsExtensionB"] = (0x20000, 0x2A6D6),
        ["IsCJKCompatibilityIdeographsSupplement"] = (0x2F800, 0x2FA1F),
        ["IsTags"] = (0xE0000, 0xE007F),
    };

    public static CharacterSet Range(int first, int last) => new((code, _) => code >= first && code <= last, [first, last + 1]);

    public static CharacterSet Of(string characters) => Union([.. characters.Select(one => Range(one, one))]);

    public static CharacterSet Union(CharacterSet[] sets) =>
        new((code, category) => Array.Exists(sets, set => set.Has(code, category)), [.. sets.SelectMany(set => set.Borders)]);

    /// <summary>The set that a letter stands for after a backslash, or null.</summary>
    public static CharacterSet? OfEscape(char letter) => letter switch
    {
        's' => Of(" \t\r\n"),
        'i' => NameStarts.Value,
        'c' => NameParts.Value,
        'd' => Named("Nd"),
        'w' => Union([Named("P")!, Named("Z")!, Named("C")!]).Complement(),
        'S' or 'I' or 'C' or 'D' or 'W' => OfEscape(char.ToLowerInvariant(letter))!.Complement(),
        _ => null,
    };

    /// <summary>A category such as <c>Lu</c> or a block such as <c>IsGreek</c>, or null.</summary>
    public static CharacterSet? Named(string name)
    {
        if (HighBlocks.TryGetValue(name, out var block)) return Range(block.First, block.Last);
        if (name.StartsWith("Is", StringComparison.Ordinal)) return BasicBlock(name);
        var isMember = Array.ConvertAll(CategoryNames, known => name != "" && known.StartsWith(name, StringComparison.Ordinal));
        return isMember.Contains(true) ? new((_, category) => isMember[(int)category], []) : null;
    }

    public CharacterSet Complement() => new((code, category) => !Has(code, category), Borders);

    public CharacterSet Except(CharacterSet other) => Union([Complement(), other]).Complement();

    private static CharacterSet? BasicBlock(string name)
    {
        try
        {
            var run = Regex.Match(BasicPlane.Value, $@"\p{{{name}}}+");
            return Range(run.Index, run.Index + run.Length - 1);
        }
        catch (RegexParseException)
        {
            return null;
        }
    }

    private static CharacterSet Where(Func<char, bool> isMember)
    {
        bool Holds(int code) => code <= char.MaxValue && isMember((char)code);
        var borders = Enumerable.Range(1, char.MaxValue + 1).Where(code => Holds(code) != Holds(code - 1));
        return new((code, _) => Holds(code), [.. borders]);
    }
}
