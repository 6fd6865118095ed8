using System.Globalization;
using System.Text;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Schemas.Datatypes;

/// <summary>Reads a regular expression of XML Schema 1.0, part 2, appendix F.</summary>
internal sealed class XsdPatternParser(string text, Limits limits)
{
    private const int End = -1;

    private readonly List<(string Operator, CharacterSet? Set)> _pieces = [];
    private readonly Dictionary<string, CharacterSet> _sets = [];
    private int _at;

    private int Next => _at < text.Length ? text[_at] : End;

    /// <summary>Its pieces, each an operator as .NET writes it or else a set. Sets that are written alike are one.</summary>
    /// <exception cref="FormatException">It is malformed.</exception>
    public List<(string Operator, CharacterSet? Set)> Parse()
    {
        TakeBranches(depth: 0);
        return Next == End ? _pieces : throw new FormatException("a ) closes nothing");
    }

    private void TakeBranches(int depth)
    {
        limits.Check(Limit.QueryDepth, depth);
        while (Next is not (End or ')'))
        {
            Budget.Checkpoint();
            if (TryTake("|"))
            {
                _pieces.Add(("|", null));
                continue;
            }
            TakeAtom(depth);
            TakeQuantifier();
        }
    }

    private void TakeAtom(int depth)
    {
        var start = _at;
        if (TryTake("(?")) throw new FormatException("XML Schema has no (?...), and its plain groups capture nothing");
        if (TryTake("("))
        {
            _pieces.Add(("(?:", null));
            TakeBranches(depth + 1);
            Take(")");
            _pieces.Add((")", null));
            return;
        }
        if (Next is '?' or '*' or '+') throw new FormatException($"a {(char)Next} repeats nothing");
        var set = TryTake("[") ? TakeClass(depth) : TryTake(".") ? CharacterSet.Of("\r\n").Complement() : TakeMember(out _);
        _sets.TryAdd(text[start.._at], set);
        _pieces.Add(("", _sets[text[start.._at]]));
    }

    private void TakeQuantifier()
    {
        var start = _at;
        if (TryTake("{"))
        {
            var least = TakeCount();
            if (TryTake(",") && Next != '}' && TakeCount() < least) throw new FormatException("a count's bounds are reversed");
            Take("}");
        }
        else if (Next is '?' or '*' or '+')
        {
            _at++;
        }
        if (_at > start) _pieces.Add((text[start.._at], null));
    }

    private int TakeCount()
    {
        var start = _at;
        while (Next is >= '0' and <= '9') _at++;
        return int.TryParse(text.AsSpan(start.._at), out var count) && count < int.MaxValue
            ? count
            : throw new FormatException(@"a { must start a count, or be written \{");
    }

    private CharacterSet TakeClass(int depth)
    {
        limits.Check(Limit.QueryDepth, depth);
        var isNegated = TryTake("^");
        List<CharacterSet> members = [];
        while (Next is not (End or ']') && !IsAt("-[")) members.Add(TakeRange());
        if (members is []) throw new FormatException("a class is empty");

        var set = isNegated ? CharacterSet.Union([.. members]).Complement() : CharacterSet.Union([.. members]);
        if (TryTake("-[")) set = set.Except(TakeClass(depth + 1));
        Take("]");
        return set;
    }

    // A hyphen that joins no two characters stands for itself, as in [\w-.], which is common and which others take too.
    private CharacterSet TakeRange()
    {
        var member = TakeMember(out var first);
        if (first is null || IsAt("-]") || IsAt("-[") || IsAt("--[") || !TryTake("-")) return member;
        TakeMember(out var last);
        return last >= first ? CharacterSet.Range(first.Value, last.Value) : throw new FormatException("a range is reversed");
    }

    private CharacterSet TakeMember(out int? code)
    {
        code = null;
        if (TryTake(@"\p{")) return TakeProperty();
        if (TryTake(@"\P{")) return TakeProperty().Complement();
        var isEscaped = TryTake(@"\");
        if (isEscaped && CharacterSet.OfEscape((char)Next) is { } set)
        {
            _at++;
            return set;
        }
        code = isEscaped ? TakeEscaped() : TakeCodePoint();
        return CharacterSet.Range(code.Value, code.Value);
    }

    // The standard has neither \/ and its like nor \u0041, but they are common, and can mean nothing else.
    private int TakeEscaped()
    {
        var code = TakeCodePoint();
        var digits = text.AsSpan(_at, Math.Min(4, text.Length - _at));
        if (code == 'u' && digits.Length == 4 && int.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var written))
        {
            _at += digits.Length;
            return written;
        }
        return code switch
        {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            _ when Rune.IsLetterOrDigit(new Rune(code)) => throw new FormatException($@"XML Schema has no \{new Rune(code)}"),
            _ => code,
        };
    }

    private CharacterSet TakeProperty()
    {
        var start = _at;
        while (Next == '-' || char.IsAsciiLetterOrDigit((char)Next)) _at++;
        var name = text[start.._at];
        Take("}");
        return CharacterSet.Named(name) ?? throw new FormatException($"there is no category or block '{name}'");
    }

    private int TakeCodePoint()
    {
        if (Next == End) throw new FormatException("it ends too soon");
        var character = Rune.GetRuneAt(text, _at);
        _at += character.Utf16SequenceLength;
        return character.Value;
    }

    private bool IsAt(string mark) => text.AsSpan(_at).StartsWith(mark);

    private bool TryTake(string mark)
    {
        if (!IsAt(mark)) return false;
        _at += mark.Length;
        return true;
    }

    private void Take(string mark)
    {
        if (!TryTake(mark)) throw new FormatException($"a {mark} is missing");
    }
}
