using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Wend.Graph;
using Wend.Graph.History;

namespace Wend.Languages.Paths;

/// <summary>
/// Recursive descent for paths:
/// <code>
/// path     = sequence { "|" sequence }
/// sequence = postfix { ("." | "/" | nothing, beside an arrow) postfix }
/// postfix  = primary { "*" | "+" | "?" | "{m,n}" | "[" condition "]" } ["as" "?" Variable]
/// primary  = "^" primary | label | "!" labels | "->" | "=>" | "~>" | "(" [path] ")" | "[" condition "]" | node("name")
/// </code>
/// </summary>
internal sealed partial class PathParser(QueryText text, IReadOnlyDictionary<string, string> prefixes)
{
    private static readonly SearchValues<char> RegexOperators = SearchValues.Create(@"\.*+?|()[{^$");

    private int _bareDepth = -1;
    private bool _takesLabelVariables;

    /// <summary>Each <c>node("name")</c>, with its offset.</summary>
    public List<(IsNamed Start, int Offset)> Starts { get; } = [];

    public List<LabelTest> SoughtLabels { get; } = [];

    /// <summary>Each path that was parsed, also one inside another.</summary>
    public List<PathExpression> Written { get; } = [];

    /// <summary>Those that have yet to be found where they may stand.</summary>
    public List<BindingStep> BindingSteps { get; } = [];

    /// <summary>Whether any path has a step into the past.</summary>
    public bool ReadsPast { get; private set; }

    private bool IsAtArrow => text.Rest.TrimStart('^') is ['-' or '=' or '~', '>', ..];

    private bool IsBare => _bareDepth == text.Depth;

    private bool TakesBindingSteps => IsBare || _takesLabelVariables;

    // After a bare path may come a variable, a pattern or arithmetic.
    private bool IsOver => IsBare && (text.IsAfterSpace || text.Rest switch
    {
        ['*' or '+', var next, ..] => QueryText.IsNameCharacter(next) || next is '(' or ':',
        ['{', var next, ..] => !char.IsAsciiDigit(next) && next != ',',
        ['.', '{', ..] => true,
        _ => false,
    });

    /// <summary>
    /// Parses a path inside another language. Outside brackets it ends at white space, and may have label variables.
    /// </summary>
    public PathExpression ParseBare()
    {
        _bareDepth = text.Depth;
        var path = ParsePath(inCondition: true);
        _bareDepth = -1;
        return path;
    }

    /// <summary>Parses a path in braces, which may have both white space and label variables.</summary>
    public PathExpression ParseWithLabelVariables()
    {
        _takesLabelVariables = true;
        var path = ParsePath(inCondition: false);
        _takesLabelVariables = false;
        return path;
    }

    /// <param name="inCondition">Whether <c>and</c> and <c>or</c> end the path.</param>
    /// <param name="first">Its first primary, if the caller has parsed that.</param>
    public PathExpression ParsePath(bool inCondition, PathExpression? first = null)
    {
        List<PathExpression> options = [ParseSequence(inCondition, first)];
        while (!IsOver && text.TryTake("|")) options.Add(ParseSequence(inCondition, null));
        Written.Add(Checked(options is [var only] ? only : new Choice([.. options])));
        return Written[^1];
    }

    /// <summary>A shape follows links, though no path is written for that.</summary>
    public void NoteShape() => Written.Add(LinkStep.ToNode);

    /// <summary>Refuses a step that binds variables, if one is left that did not stand where it may.</summary>
    public void RefuseStraySteps(string place)
    {
        if (BindingSteps is not [var stray, ..]) return;
        var name = stray switch
        {
            HistoryStep => "a step into the past",
            PathVariable => "a path variable",
            _ => "a label variable",
        };
        throw text.Error($"{name} can only be a plain step of {place}", stray.Offset);
    }

    /// <summary>The IRI for a name with a declared prefix, and null for any other.</summary>
    public string? Expanded(string name) =>
        name.Split(':', 2) is [var prefix, var local and not ['/', '/', ..]] && prefixes.TryGetValue(prefix, out var space)
            ? space + local
            : null;

    private PathExpression ParseSequence(bool inCondition, PathExpression? first)
    {
        List<PathExpression> parts = [];
        while (true)
        {
            var isArrow = first is null && IsAtArrow;
            var (start, next) = (text.Mark, ParsePostfix(first ?? ParsePrimary()));
            Casts.CheckNext(parts, next, text);
            parts.AddRange(Sequence.PartsOf(TryParsePathVariable(next, start) ?? next));
            first = null;
            var continues = !IsOver
                && (text.TryTake(".") || text.TryTake("/") || IsAtArrow || (isArrow && IsAtStepAfterArrow(inCondition)));
            if (!continues) return parts is [var only] ? only : new Sequence([.. parts]);
        }
    }

    private bool IsAtStepAfterArrow(bool inCondition) => text.Rest switch
    {
        ['(' or '@' or '`' or '"' or '\'' or '^', ..] => true,
        ['!', not '=', ..] => true,
        ['<', .. var after] => !inCondition || SourceName.SchemeLength(after) > 0,
        _ => !text.NextName.IsEmpty && !(inCondition && text.NextName is "and" or "or"),
    };

    private PathExpression ParsePostfix(PathExpression path)
    {
        // Tests are gathered in a list, so that a long run of them is not copied for each one.
        List<PathExpression> tests = [];
        while (true)
        {
            while (text.Next == '[' && !IsOver) tests.Add(ParseTest());
            if (tests.Count > 0) path = path.Then(new Sequence([.. tests]));
            tests.Clear();

            if (IsOver) return path;
            if (text.TryTake("*")) path = new Repeat(path, 0, null);
            else if (text.TryTake("+")) path = new Repeat(path, 1, null);
            else if (text.TryTake("?")) path = new Repeat(path, 0, 1);
            else if (text.Next == '{') path = ParseBounds(path);
            else return path;
            Checked(path);
        }
    }

    private Repeat ParseBounds(PathExpression body)
    {
        var start = text.Mark;
        text.Take("{");
        var min = text.Next == ',' ? 0 : ParseCount();
        int? max = !text.TryTake(",") ? min : text.Next == '}' ? null : ParseCount();
        text.Take("}");
        return min > max
            ? throw text.Error($"{{{min},{max}}} has its lower bound above its upper", start)
            : new Repeat(body, min, max);
    }

    private int ParseCount()
    {
        var start = text.Mark;
        var digits = text.TakeName();
        if (digits.Length == 0 || !digits.All(char.IsAsciiDigit)) throw text.Error("expected a number of repetitions", start);
        return int.TryParse(digits, CultureInfo.InvariantCulture, out var count) && count <= text.Limits[Limit.Repeat]
            ? count
            : throw text.OverLimit(Limit.Repeat, start);
    }

    private PathExpression ParsePrimary()
    {
        var start = text.Mark;
        if (text.TryTake("^")) return text.Nested(ParsePrimary).Reversed();
        if (text.TryTake("->")) return new LinkStep(ToDocument: false, Backward: false);
        if (text.TryTake("=>")) return new LinkStep(ToDocument: true, Backward: false);
        if (text.TryTake("~>")) return LinkStep.BetweenDocuments;
        if (text.TryTake("!")) return ParseNegatedSet();
        if (text.Next == '[') return ParseTest();
        if ((TryParseHistoryStep() ?? (BindingStep?)TryParseLabelVariable()) is { } binding)
        {
            BindingSteps.Add(binding);
            return binding;
        }
        if (text.TryTake("("))
        {
            var inner = text.Next == ')' ? PathExpression.Empty : text.Nested(() => ParsePath(inCondition: false));
            text.Take(")", "'.', '|' or ')'");
            return inner;
        }
        if (text.TryTakeCall("node"))
        {
            var names = text.TryTakeListParameter()?.Select(item => item.Text) ?? [TakeNodeName()];
            IsNamed[] named = [.. names.Select(name => new IsNamed(name))];
            text.Take(")");
            Starts.AddRange(named.Select(test => (test, start)));
            return named is [var only] ? new TestStep(only) : new Choice([.. named.Select(test => new TestStep(test))]);
        }

        var test = ParseLabel();
        if (test is not AnyLabel) SoughtLabels.Add(test);
        return new EdgeStep(test, Backward: false);
    }

    private LabelVariable? TryParseLabelVariable()
    {
        var start = text.Mark;
        if (!TakesBindingSteps || !(text.TryTake("?") || text.TryTake("@?"))) return null;
        var variable = new LabelVariable(text.TakeName(), IsAttribute: text.Whole[start] == '@', start);
        return variable.Name == "" ? throw text.Expected("a variable") : variable;
    }

    private PathVariable? TryParsePathVariable(PathExpression path, int start)
    {
        if (text.NextName is not "as" || text.Rest["as".Length..].TrimStart() is not ['?', ..]) return null;
        if (!TakesBindingSteps) throw text.Error("a path variable is only for the paths of select and rules", text.Mark);
        if (text.Whole[start] != '(') throw text.Error("a path variable follows a path in parentheses, as in (a.b) as ?P", start);
        text.Take("as");
        text.Take("?");
        var variable = new PathVariable(text.NextName.IsEmpty ? throw text.Expected("a variable") : text.TakeName(), path, start);
        BindingSteps.Add(variable);
        return variable;
    }

    private HistoryStep? TryParseHistoryStep()
    {
        var start = text.Mark;
        if (text.Next != '<' || Annotation().Match(text.Whole, start) is not { Success: true } written) return null;
        if (!TakesBindingSteps)
        {
            throw text.Error("a step into the past binds a time, so it is only for the paths of select and rules", start);
        }
        (text.Offset, ReadsPast) = (start + written.Length, true);

        var (what, old) = (Enum.Parse<Happening>(written.Groups["what"].Value, ignoreCase: true), written.Groups["old"]);
        if (old.Success && what != Happening.Changed) throw text.Error("only <changed T from Old> has an old text", old.Index);
        var step = new HistoryStep(what, written.Groups["time"].Value, start) { Old = old.Success ? old.Value : null };
        if (what is Happening.Created or Happening.Deleted) return step;

        return TryParseLabelVariable() is { } label
            ? step with { Labels = new AnyLabel(label.IsAttribute), Label = label.Name }
            : step with { Labels = ParseLabel() };
    }

    // With no variable, as in <added>, it is an IRI.
    [GeneratedRegex(@"\G<\s*(?<what>added|removed|changed|created|deleted)\s+(?<time>\w+)(\s+from\s+(?<old>\w+))?\s*>")]
    private static partial Regex Annotation();

    private string TakeNodeName()
    {
        if (text.Next == '<') return text.TakeDelimited('>');
        var isParameter = text.IsAtGivenParameter || (text.Next == ':' && !prefixes.ContainsKey(""));
        if (isParameter || !text.NextName.Contains(':')) return text.TakeString();
        var (start, name) = (text.Mark, text.TakeName());
        return Expanded(name)
            ?? throw text.Error($"the prefix of {name} is not bound; bind it with --prefix {name.Split(':')[0]}=IRI", start);
    }

    private TestStep ParseTest()
    {
        text.Take("[");
        var condition = text.Nested(new ConditionParser(text, this).Parse);
        text.Take("]", "'and', 'or' or ']'");
        return new TestStep(condition);
    }

    // As in SPARQL, each direction that the set mentions is followed, except along the labels listed for it.
    private PathExpression ParseNegatedSet()
    {
        List<(bool Backward, LabelTest Test)> members = [];
        var isList = text.TryTake("(");
        if (!isList || text.Next != ')')
        {
            do members.Add((text.TryTake("^"), ParseLabel()));
            while (isList && text.TryTake("|"));
        }
        if (isList) text.Take(")", "'|' or ')'");

        PathExpression[] steps = [.. members.GroupBy(member => member.Backward, member => member.Test)
            .Select(group => new EdgeStep(new ExceptLabels([.. group]), group.Key))];
        return steps switch
        {
            [] => new EdgeStep(new AnyLabel(IsAttribute: false), false),
            [var only] => only,
            _ => new Choice([.. steps]),
        };
    }

    private LabelTest ParseLabel()
    {
        var isAttribute = text.TryTake("@");
        var sigil = isAttribute ? "@" : "";
        switch (text.Next)
        {
            case '`': return new NamedLabel(sigil + text.TakeDelimited('`'));
            case '<': return new IriLabel(text.TakeDelimited('>'), isAttribute);
            case '"' or '\'': return PatternOf(text.TakeString(), isAttribute);
        }

        var name = text.TakeName();
        if (name.Length == 0) throw text.Expected(isAttribute ? "an attribute's name" : "a label, '_', '(' or an arrow");
        if (name == "_") return new AnyLabel(isAttribute);
        return Expanded(name) is { } iri ? new IriLabel(iri, isAttribute) : new NamedLabel(sigil + name);
    }

    private PatternLabel PatternOf(string written, bool isAttribute)
    {
        try
        {
            var isPlainText = !written.AsSpan().ContainsAny(RegexOperators);
            return new PatternLabel(
                written, isPlainText ? null : new Pattern(written, mustMatchWhole: true, text.Limits), isAttribute);
        }
        catch (RegexParseException)
        {
            // It can still equal a label, as "c++" does.
            return new PatternLabel(written, null, isAttribute);
        }
    }

    private PathExpression Checked(PathExpression path)
    {
        // A level of parentheses makes up to three of the tree: a choice, a sequence and a repetition.
        text.CheckDepth(path.Depth / 4);
        return path;
    }
}
