using System.Text;
using System.Text.RegularExpressions;

namespace Wend.Languages.Paths;

/// <summary>
/// Recursive descent for conditions:
/// <code>
/// condition = all { "or" all }
/// all       = unary { "and" unary }
/// unary     = "not" unary | "(" condition ")" | "is" Class | function "(" operand "," string ")" | operand [comparison operand]
/// operand   = path | "." | string | number | ("lang" | "datatype" | "number") "(" operand ")"
/// </code>
/// </summary>
internal sealed class ConditionParser(QueryText text, PathParser paths)
{
    public Condition Parse()
    {
        List<Condition> options = [ParseAll()];
        while (text.TryTakeWord("or")) options.Add(ParseAll());
        return options is [var only] ? only : new AnyOf([.. options]);
    }

    private static Condition At(PathExpression path, Condition test) =>
        path is Sequence { Parts.IsEmpty: true } ? test : new Reaches(path.Then(new TestStep(test)));

    private static Condition Through(string? function, TextTest test) =>
        function is "lang" or "datatype" ? new TestsLiteral(function, test) : test;

    private Condition Applied(Operand subject, TextTest test) => At(AsPath(subject), Through(subject.Function, test));

    private Condition ParseAll()
    {
        List<Condition> parts = [ParseUnary()];
        while (text.TryTakeWord("and")) parts.Add(ParseUnary());
        return parts is [var only] ? only : new AllOf([.. parts]);
    }

    private Condition ParseUnary()
    {
        if (IsAtNot() && text.TryTakeWord("not")) return new Not(text.Nested(ParseUnary));
        if (Casts.TryParse(text) is { } cast) return cast;
        if (text.TryTakeCall("contains")) return ParseCall(part => new ContainsText(part, atStart: false));
        if (text.TryTakeCall("starts-with")) return ParseCall(part => new ContainsText(part, atStart: true));
        if (text.TryTakeCall("matches"))
        {
            return ParseCall(pattern => new MatchesText(pattern, new Pattern(pattern, mustMatchWhole: false, text.Limits)));
        }
        if (!text.TryTake("(")) return ParseComparison(ParseOperand());

        // What is in parentheses may turn out to be only the start of a path: (a|b).c = 1.
        var inner = text.Next == ')' ? new Reaches(PathExpression.Empty) : text.Nested(Parse);
        text.Take(")");
        return inner is Reaches reaches
            ? ParseComparison(new Operand(text.Mark, paths.ParsePath(inCondition: true, reaches.Path)))
            : inner;
    }

    // "not" is a label where nothing that it could negate follows.
    private bool IsAtNot() => text.NextName is "not" && text.Rest[3..].TrimStart() switch
    {
        _ when text.Rest[3..] is ['.' or '[', ..] => false,
        [] or [']' or ')' or '|' or '/' or '*' or '+' or '?' or '{' or '>', ..] => false,
        ['=', not '>', ..] or ['!' or '<', '=' or ' ', ..] => false,
        _ => true,
    };

    private Condition ParseCall(Func<string, TextTest> testFor)
    {
        var subject = ParseOperand();
        subject = subject with { Path = AsPath(subject) };
        text.Take(",");
        var start = text.Mark;
        var argument = text.TakeString();
        text.Take(")");
        try
        {
            return Applied(subject, testFor(argument));
        }
        catch (RegexParseException error)
        {
            throw text.Error(error.Message, start);
        }
    }

    private Condition ParseComparison(Operand left)
    {
        if (Comparison.All.FirstOrDefault(candidate => text.TryTake(candidate.Symbol)) is not { } comparison)
        {
            return left.Function switch
            {
                null => new Reaches(AsPath(left)),
                "number" => throw text.Expected("a comparison"),
                _ => Applied(left, new ComparesText(Comparison.NotEqual, "")),
            };
        }
        if (text.IsAt("=") && !text.IsAt("=>"))
        {
            throw text.Error($"the operators are {string.Join(' ', Comparison.All)}", text.Mark);
        }

        var rightStart = text.Mark;
        if (text.TryTakeListParameter() is { } items)
        {
            var tests = items.Select(item => Through(left.Function, TestAgainst(OperandOf(item, rightStart), comparison, left)));
            return new Reaches(AsPath(left).Then(new TestStep(new AnyOf([.. tests]))));
        }

        var right = ParseOperand();
        if (left.IsNumber && right.Path is null)
        {
            var holds = TestAgainst(left, comparison.Mirrored).Holds(Encoding.UTF8.GetBytes(right.Constant.Trim()));
            return holds ? new AllOf([]) : new AnyOf([]);
        }

        (left, right) = (FacingDatatype(left, right), FacingDatatype(right, left));

        // A string is a label only where it cannot be a constant: with no comparison, or facing another constant.
        if (right.Path is null) return Applied(left, TestAgainst(right, comparison, left));
        if (left.Path is null) return Applied(right, TestAgainst(left, comparison.Mirrored, right));
        if (left.Function is "lang" or "datatype" || right.Function is "lang" or "datatype")
        {
            throw text.Error("lang() and datatype() can be compared only with a constant", rightStart);
        }
        return TryIdentity(left, comparison, right) ?? TryIdentity(right, comparison, left)
            ?? new ComparesPaths(left.Path, comparison, right.Path, asNumbers: (left.Function ?? right.Function) is not null);
    }

    /// <summary>For a path that is compared with <c>node(...)</c>, and null otherwise.</summary>
    private Condition? TryIdentity(Operand subject, Comparison comparison, Operand other)
    {
        var options = other.Path is Choice choice ? choice.Options : [other.Path!];
        Condition[] names = [.. options.OfType<TestStep>().Select(step => step.Condition).OfType<IsNamed>()];
        if (names.Length < options.Length || comparison.IfLess != comparison.IfGreater) return null;
        paths.Starts.RemoveAll(start => names.Contains(start.Start));
        var isNamed = names is [var only] ? only : new AnyOf([.. names]);
        return At(subject.Path!, comparison.IfEqual ? isNamed : new Not(isNamed));
    }

    // Beside datatype(), an IRI is a constant and no label.
    private static Operand FacingDatatype(Operand operand, Operand other) =>
        other.Function == "datatype" && operand is { Function: null, Path: EdgeStep { Test: IriLabel label } }
            ? new Operand(operand.Offset, null, label.Iri)
            : operand;

    private static TextTest TestAgainst(Operand constant, Comparison comparison, Operand subject = default) =>
        constant.IsNumber
            || (subject.Function == "number" && DecimalText.TryRead(Encoding.UTF8.GetBytes(constant.Constant), out _))
            ? new ComparesNumber(comparison, constant.Constant.Trim())
            : new ComparesText(comparison, constant.Constant);

    private static Operand OperandOf(Constant parameter, int offset) =>
        new(offset, null, parameter.Text, parameter.Kind == ConstantKind.Number);

    private Operand ParseOperand()
    {
        var start = text.Mark;
        if (text.IsAtGivenParameter && text.TryTakeParameter() is { } parameter) return OperandOf(parameter, start);
        if (Array.Find(["lang", "datatype", "number"], text.TryTakeCall) is { } function)
        {
            var argument = AsPath(text.Nested(ParseOperand));
            text.Take(")");
            return new Operand(start, argument) { Function = function };
        }

        var numberLength = DecimalText.LengthAt(text.Rest);
        if (numberLength > 0 || text.Next is '"' or '\'')
        {
            var constant = numberLength > 0 ? text.Rest[..numberLength].ToString() : text.TakeString();
            text.Offset += numberLength;
            if (!IsConstantAStep(afterNumber: numberLength > 0)) return new Operand(start, null, constant, numberLength > 0);
            text.Offset = start;
        }

        var isSelf = text.Next == '.' && text.Rest is not ['.', '.', ..] && text.TryTake(".");
        return new Operand(start, paths.ParsePath(inCondition: true, isSelf ? PathExpression.Empty : null));
    }

    // As in "a.*".b, 200.description or 3d.
    private bool IsConstantAStep(bool afterNumber)
    {
        var end = text.Offset;
        if (afterNumber && text.Mark == end && (QueryText.IsNameCharacter(text.Next) || text.Next == '-')) return true;
        return text.Rest is ['.' or '/' or '|' or '*' or '+' or '?' or '{' or '[', ..] or ['-' or '=', '>', ..];
    }

    private PathExpression AsPath(Operand operand)
    {
        if (operand.Path is not null) return operand.Path;
        var resume = text.Offset;
        text.Offset = operand.Offset;
        var path = paths.ParsePath(inCondition: true);
        text.Offset = resume;
        return path;
    }

    /// <summary>A path, or else a constant that may yet be read again as a label.</summary>
    private readonly record struct Operand(int Offset, PathExpression? Path, string Constant = "", bool IsNumber = false)
    {
        /// <summary>The function that is applied to the ends of the path.</summary>
        public string? Function { get; init; }
    }
}
