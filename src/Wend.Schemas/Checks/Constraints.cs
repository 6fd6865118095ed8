using System.Text;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Schemas.Checks;

/// <summary>
/// Lowers constraints to rules for <c>violation(Node, Reason)</c>:
/// <code>
/// inclusion {a} in {b} | values {a} in {b} | path {a}: {b} in {c} | inverse {a}: {b} by {c} | key {a}: {b}, ... | :- body
/// </code>
/// The user's own rules keep their lines, so errors in them point at the right place.
/// </summary>
internal sealed class Constraints(QueryText text, IReadOnlyDictionary<string, string> prefixes)
{
    private readonly PathParser _paths = new(text, prefixes);
    private readonly char[] _kept = text.Whole.ToCharArray();
    private readonly List<(int Offset, string Head)> _heads = [];
    private readonly List<string> _rules = [];
    private int? _firstRule;
    private bool _definesViolation;

    /// <summary>Null if there is no constraint.</summary>
    public string? Program
    {
        get
        {
            if (!_definesViolation && _rules.Count + _heads.Count == 0)
            {
                return _firstRule is { } offset
                    ? throw text.Error("no rule has the head violation(Node, Reason), or starts with :-", offset)
                    : null;
            }

            var program = new StringBuilder().Append(_kept);
            foreach (var (offset, head) in Enumerable.Reverse(_heads)) program.Insert(offset, head);
            return program.Append('\n').AppendJoin('\n', _rules)
                .Append("\n?- violation(_Node, Reason), At = location(_Node).").ToString();
        }
    }

    /// <summary>Takes a statement up to its full stop, and tells whether it stays in the program as a rule.</summary>
    public bool Take()
    {
        var (start, word) = (text.Mark, text.TakeName());
        if (text.Next == '{' && word is "inclusion" or "values" or "path" or "inverse" or "key")
        {
            Lower(word, $"constraint-{_rules.Count}", $"the constraint on line {LineOf(start)}");
            return false;
        }

        text.Offset = start;
        _firstRule ??= start;
        var parser = new RuleParser(text, _paths, new FreshNames());
        if (text.TryTake(":-"))
        {
            _heads.Add(
                (start, $"violation({FirstVariableIn(parser.ParseBody())}, \"the rule on line {LineOf(start)} holds here\") "));
        }
        else
        {
            _definesViolation |=
                (parser.ParseClause().Head
                    ?? throw text.Error("a check has no goal; to forbid a body, write :- in place of ?-", start)).Function
                    == "violation";
        }
        if (text.Next != '.') throw text.Expected("',' or '.'");
        return true;
    }

    /// <summary>Leaves a statement out of the program, all but its line breaks.</summary>
    public void Blank(Range statement)
    {
        foreach (ref var character in _kept.AsSpan(statement)) character = character is '\n' or '\r' ? character : ' ';
    }

    private static string FirstVariableIn(WrittenGoal[] body)
    {
        static IEnumerable<Expression> TargetsOf(PatternMember member) =>
            member.Inner.SelectMany(TargetsOf).Prepend(member.Target);
        var terms = body.Where(goal => !goal.IsNegated).SelectMany(goal =>
            (goal.Pattern ?? []).SelectMany(TargetsOf).Prepend(goal.Walk?.Item2).Prepend(goal.Subject));
        return terms.SelectMany(term => term?.Variables ?? []).FirstOrDefault(variable => char.IsUpper(variable.Name[0]))?.Name
            ?? "0";
    }

    private int LineOf(int offset) => text.Whole.AsSpan(0, offset).Count('\n') + 1;

    private string TakePath()
    {
        text.Take("{", "a path in braces");
        var start = text.Mark;
        _paths.ParsePath(inCondition: false);
        text.Take("}", "'.', '|' or '}'");
        return $"{{{text.Whole[start..text.Offset]}";
    }

    private string TakePathAfter(string word) => text.TryTakeWord(word) ? TakePath() : throw text.Expected($"'{word}'");

    private void Lower(string kind, string name, string origin)
    {
        static string Shown(string path) => path[1..^1].Trim();
        string Reason(string complaint) => QueryText.Quote($"{complaint}, against {origin}");
        var scope = TakePath();
        _rules.Add($"{name}(X) :- start(S), S {scope} X.");
        if (kind is "inclusion" or "values")
        {
            var (allowed, key) = (TakePathAfter("in"), kind == "values" ? "text(X)" : "X");
            _rules.Add($"{name}-allowed({key}) :- start(S), S {allowed} X.");
            var complaint = kind == "values"
                ? $"no {Shown(allowed)} has this value"
                : $"{Shown(allowed)} does not reach this node";
            _rules.Add($"violation(X, {Reason(complaint)}) :- {name}(X), not {name}-allowed({key}).");
            return;
        }

        text.Take(":");
        if (kind == "key")
        {
            var parts = text.TakeList(TakePath);
            text.CheckDepth(parts.Length);
            var texts = string.Join(", ", parts.Select((_, at) => $"T{at}"));
            _rules.AddRange(
                parts.Select(part => $"violation(X, {Reason($"it has no {Shown(part)}")}) :- {name}(X), not X {part} _."));
            var lookups = string.Join(", ", parts.Select((part, at) => $"X {part} K{at}, T{at} = text(K{at})"));
            _rules.Add($"{name}-key(X, {texts}) :- {name}(X), {lookups}.");
            _rules.Add($"{name}-uses({texts}, count(X)) :- {name}-key(X, {texts}).");
            var shared = Reason($"another node has the same {string.Join(" and ", parts.Select(Shown))}");
            _rules.Add($"violation(X, {shared}) :- {name}-uses({texts}, N), N > 1, {name}-key(X, {texts}).");
            return;
        }

        var (there, second) = (TakePath(), TakePathAfter(kind == "path" ? "in" : "by"));
        var (lack, missed) = kind == "path" ? ($"X {second} Y", "does not") : ($"Y {second} X", "does not lead back");
        var (opening, ending) = (QueryText.Quote($"{Shown(there)} leads to "), Reason($", but {Shown(second)} {missed}"));
        _rules.Add($"violation(X, concat({opening}, id(Y), {ending})) :- {name}(X), X {there} Y, not {lack}.");
    }
}
