using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Engine.XPath.Guards;

/// <summary>
/// Rewrites an XPath expression or an XSLT pattern to call the <see cref="Guard"/>, and refuses one that is too deep. It knows
/// only tokens and brackets, and leaves what is malformed for System.Xml to report.
/// </summary>
/// <remarks>
/// A call costs as much as some tens of moves, so it is put only where a variable or a key lets work go on without a move.
/// </remarks>
internal sealed partial class GuardedExpression
{
    /// <summary>So few values of nodes, which are already on the heap, can be joined without asking.</summary>
    private const int MostJoinedUnchecked = 4;

    /// <summary>System.Xml's searches take the product of two lengths, which is harmless if one is this short.</summary>
    private const int LongestShortLiteral = 130;

    private readonly string _text;
    private readonly Limits _limits;
    private int _offset;
    private int _operatorCount;

    private GuardedExpression(string text, Limits limits) => (_text, _limits) = (text, limits);

    /// <exception cref="ProblemException">It is over the limit on depth.</exception>
    public static string Of(string text, Limits limits)
    {
        var expression = new GuardedExpression(text, limits);
        var rewritten = expression.TakeExpression(depth: 0);
        return expression._offset == text.Length ? rewritten : text;
    }

    /// <summary>The same for an attribute value template, which joins its expressions.</summary>
    public static string OfTemplate(string text, Limits limits)
    {
        if (!text.Contains('{')) return text;
        var count = TemplatePart().Count(text);
        return TemplatePart().Replace(
            text, part => part.Value == "{{" ? "{{" : $"{{{OneOf(Of(part.Value[1..^1], limits), count)}}}");
    }

    public static bool HasVariable(string expression) => expression.Contains('$');

    /// <summary>Whether it may go through a list of nodes with no move.</summary>
    public static bool HasStoredNodes(string expression) => HasVariable(expression) || KeyCall().IsMatch(expression);

    public static string Call(string function, params IEnumerable<string> arguments) =>
        $"{Guard.Prefix}:{function}({string.Join(',', arguments)})";

    /// <summary>A text that is about to be copied, or joined with others.</summary>
    public static string OneOf(string expression, int count) =>
        HasVariable(expression) || (count > MostJoinedUnchecked && !IsShortLiteral(expression))
            ? $"string({Call(nameof(Guard.OneOf), AsText(expression), $"{count}")})"
            : expression;

    private static string AsText(string expression) => $"string(({expression}))";

    private static bool IsShortLiteral(string expression) =>
        expression.Length <= LongestShortLiteral && Literal().IsMatch(expression);

    private static string RewriteCall(string name, List<string> arguments)
    {
        string Own(string function) => Call(function, arguments.Select(AsText));
        return (name, arguments) switch
        {
            ("concat", _) => $"concat({string.Join(',', arguments.Select(part => OneOf(part, arguments.Count)))})",
            ("contains", [_, var part]) when !IsShortLiteral(part) => $"boolean({Own(nameof(Guard.Contains))})",
            ("substring-before", [_, var part]) when !IsShortLiteral(part) => $"string({Own(nameof(Guard.Before))})",
            ("substring-after", [_, var part]) when !IsShortLiteral(part) => $"string({Own(nameof(Guard.After))})",
            ("translate", [_, var from, _]) when !IsShortLiteral(from) => $"string({Own(nameof(Guard.Translate))})",
            ("substring" or "substring-before" or "substring-after" or "translate" or "normalize-space",
                [var text, .. var rest]) => $"{name}({string.Join(',', rest.Prepend(OneOf(text, 1)))})",
            ("format-number", [var number, var format, .. var rest]) =>
                $"{name}({string.Join(',', [number, OneOf(format, 1), .. rest])})",
            ("generate-id", [var nodes]) =>
                $"{name}({Call(nameof(Guard.Unchecked), string.IsNullOrWhiteSpace(nodes) ? "." : $"({nodes})[1]")})",
            (_, [var tree]) when name.EndsWith(":node-set", StringComparison.Ordinal) =>
                Call(nameof(Guard.Checked), $"{name}({tree})"),
            _ => $"{name}({string.Join(',', arguments)})",
        };
    }

    private static string RewritePredicate(string test) =>
        HasStoredNodes(test) && !StepOrPosition().IsMatch(test)
            ? $"[boolean({Call(nameof(Guard.Pass))})][{test}]"
            : $"[{test}]";

    [GeneratedRegex("""\{\{|\{(?>[^{}'"]+|'[^']*'|"[^"]*")*\}""")]
    private static partial Regex TemplatePart();

    [GeneratedRegex("""\A\s*('[^']*'|"[^"]*")\s*\z""")]
    private static partial Regex Literal();

    [GeneratedRegex(@"key\s*\(")]
    private static partial Regex KeyCall();

    // A test that starts with a step moves a navigator, and one that is only a position takes no time.
    [GeneratedRegex(@"\A(?>\s*)(@|\.(?!\d)|(?>\p{L}[\w.:-]*\s*)(?!\()|(position\(\)\s*[<=>]+\s*)?\$(?>[\w.:-]+\s*)\z)")]
    private static partial Regex StepOrPosition();

    /// <summary>Up to a comma or a closing bracket.</summary>
    private string TakeExpression(int depth)
    {
        _limits.Check(Limit.QueryDepth, depth);
        var rewritten = new StringBuilder();
        var stepCount = 0;
        while (_offset < _text.Length && _text[_offset] is not (',' or ')' or ']'))
        {
            Budget.Checkpoint();
            var token = TakeToken();

            // System.Xml nests a run of operators, and a run of steps. A wildcard in a path is no operator.
            if (token is "/" or "[")
            {
                _limits.Check(Limit.QueryDepth, ++stepCount / 4);
            }
            else if (token is "|" or "+" or "-" or "=" or "<" or ">" or "and" or "or" or "div" or "mod"
                || (token == "*" && rewritten is not [.., '/' or '@' or ':' or '|']))
            {
                _limits.Check(Limit.QueryDepth, ++_operatorCount / 4);
                stepCount = 0;
            }
            rewritten.Append(token switch
            {
                "[" => TakeBracketed(']', depth, parts => RewritePredicate(string.Join(',', parts))),
                "(" => TakeBracketed(')', depth, parts => $"({string.Join(',', parts)})"),
                _ when XmlConvert.IsStartNCNameChar(token[0]) && TryTakeOpening() =>
                    TakeBracketed(')', depth, parts => RewriteCall(token, parts)),
                _ => token,
            });
        }
        return rewritten.ToString();
    }

    private string TakeBracketed(char close, int depth, Func<List<string>, string> rewrite)
    {
        List<string> parts = [TakeExpression(depth + 1)];
        while (TryTake(','))
        {
            _limits.Check(Limit.QueryDepth, parts.Count / 4);
            parts.Add(TakeExpression(depth + 1));
        }

        // An offset past the end says that the brackets do not match.
        if (!TryTake(close)) _offset = _text.Length + 1;
        return rewrite(parts);
    }

    private bool TryTake(char expected)
    {
        var isNext = _offset < _text.Length && _text[_offset] == expected;
        if (isNext) _offset++;
        return isNext;
    }

    private bool TryTakeOpening()
    {
        var rest = _text.AsSpan(_offset).TrimStart();
        if (rest is not ['(', ..]) return false;
        _offset = _text.Length - rest.Length + 1;
        return true;
    }

    /// <summary>A literal, a name with any prefix, or one character.</summary>
    private string TakeToken()
    {
        var start = _offset++;
        var first = _text[start];
        if (first is '"' or '\'')
        {
            _offset = _text.IndexOf(first, _offset) is >= 0 and var close ? close + 1 : _text.Length;
        }
        else if (first == '$' || XmlConvert.IsStartNCNameChar(first))
        {
            while (_offset < _text.Length && (XmlConvert.IsNCNameChar(_text[_offset]) || _text[_offset] == ':')) _offset++;
        }
        return _text[start.._offset];
    }
}
