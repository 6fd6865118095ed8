using System.Text;
using System.Xml;
using Wend.Languages.Paths;

namespace Wend.Languages.XPath;

/// <summary>
/// Recursive descent for XPath 1.0, since System.Xml shows no syntax tree and its errors have no place.
/// Beyond the standard, a step may be a union of names: <c>/a/(b|c)/d</c>.
/// </summary>
internal sealed class XPathParser(QueryText text, IReadOnlyDictionary<string, string> prefixes)
{
    private static readonly FunctionTable Functions = new(
        (0, 0, "last position true false"),
        (0, 1, "local-name namespace-uri name string string-length normalize-space number"),
        (1, 1, "count id boolean not lang sum floor ceiling round"),
        (2, 2, "starts-with contains substring-before substring-after"),
        (2, 3, "substring"),
        (3, 3, "translate"),
        (2, int.MaxValue, "concat"));

    private static readonly string[][] OperatorsByPrecedence = [["+", "-"], ["*", "div", "mod"]];

    private readonly List<(int Start, int End, string Text)> _respelled = [];
    private readonly List<NameTest> _elementNames = [];
    private int _operatorCount;

    /// <summary>The name without a prefix that comes next, or nothing.</summary>
    private string NextName
    {
        get
        {
            var rest = text.Rest;
            var length = 0;
            while (length < rest.Length
                && (length == 0 ? XmlConvert.IsStartNCNameChar(rest[0]) : XmlConvert.IsNCNameChar(rest[length])))
            {
                length++;
            }
            return rest[..length].ToString();
        }
    }

    private bool IsAtStep => NextName != "" || text.Next is '*' or '@' or '.' or '(';

    public XPathQuery Parse()
    {
        var tree = ParseOr();
        if (!text.Rest.IsEmpty) throw text.Expected("an operator or the end of the query");
        return new XPathQuery(tree, Respelt(0, text.Offset), [.. _elementNames.Distinct()]);
    }

    /// <summary>The text between two offsets, with its parts spelt anew.</summary>
    private string Respelt(int offset, int beyond)
    {
        var standard = new StringBuilder(text.Whole[offset..beyond]);
        var parts = _respelled.Where(part => part.Start >= offset && part.End <= beyond);
        foreach (var (start, end, spelling) in parts.OrderByDescending(part => part.Start))
        {
            standard.Remove(start - offset, end - start).Insert(start - offset, spelling);
        }
        return standard.ToString();
    }

    private static bool IsNodeType(string name) => name is "node" or "text" or "comment" or "processing-instruction";

    private bool TryTakeWord(string word) => NextName == word && text.TryTake(word);

    private bool IsAfterName(string token) => text.Rest[NextName.Length..].TrimStart().StartsWith(token);

    // System.Xml nests a run of operators, and recurses through it.
    private bool Counted(bool isOperator)
    {
        if (isOperator) text.CheckDepth(++_operatorCount / 4);
        return isOperator;
    }

    private XPathTerm ParseList(Func<XPathTerm> parse, Func<bool> continues, Func<List<XPathTerm>, XPathTerm> join)
    {
        List<XPathTerm> parts = [parse()];
        while (Counted(continues())) parts.Add(parse());
        return parts is [var only] ? only : join(parts);
    }

    private XPathTerm ParseOr() => ParseList(ParseAnd, () => TryTakeWord("or"), parts => new LogicalTerm(IsAnd: false, parts));

    private XPathTerm ParseAnd() =>
        ParseList(
            () => ParseComparison(isEquality: true), () => TryTakeWord("and"), parts => new LogicalTerm(IsAnd: true, parts));

    private XPathTerm ParseComparison(bool isEquality)
    {
        List<(XPathTerm Term, int Start, int End)> operands = [];
        XPathTerm Operand() => Noted(() => isEquality ? ParseComparison(isEquality: false) : ParseArithmetic(0), operands);
        var left = Operand();
        var ofThisLevel = Comparison.All.Where(known => known.IsEquality == isEquality);
        while (ofThisLevel.FirstOrDefault(known => text.TryTake(known.Symbol)) is { } comparison)
        {
            Counted(true);
            left = new ComparisonTerm(left, comparison, Operand());
        }
        if (operands.Count > 1 && (!isEquality || StandardCalls.MayEqualInfinity(left)))
        {
            RespellAll(operands, StandardCalls.AsOrdered);
        }
        return left;
    }

    private XPathTerm ParseArithmetic(int precedence)
    {
        if (precedence == OperatorsByPrecedence.Length) return ParseNegation();
        List<(XPathTerm Term, int Start, int End)> operands = [];
        XPathTerm Operand() => Noted(() => ParseArithmetic(precedence + 1), operands);
        bool TryTakeOperator(string symbol) => char.IsLetter(symbol[0]) ? TryTakeWord(symbol) : text.TryTake(symbol);
        var left = Operand();
        while (Array.Find(OperatorsByPrecedence[precedence], TryTakeOperator) is { } symbol)
        {
            Counted(true);
            left = new ArithmeticTerm(left, symbol, Operand());
        }
        if (operands.Count > 1) RespellAll(operands, StandardCalls.AsNumber);
        return left;
    }

    private XPathTerm ParseNegation()
    {
        if (!text.TryTake("-")) return ParseList(ParsePath, () => text.TryTake("|"), parts => new UnionTerm(parts));
        List<(XPathTerm Term, int Start, int End)> operands = [];
        var negated = Noted(() => text.Nested(ParseNegation), operands);
        RespellAll(operands, StandardCalls.AsNumber);
        return new NegationTerm(negated);
    }

    private XPathTerm Noted(Func<XPathTerm> parse, List<(XPathTerm Term, int Start, int End)> operands)
    {
        var start = text.Mark;
        operands.Add((parse(), start, text.Offset));
        return operands[^1].Term;
    }

    private void RespellAll(List<(XPathTerm Term, int Start, int End)> operands, Func<XPathTerm, string, string?> respell)
    {
        foreach (var (term, start, end) in operands)
        {
            if (respell(term, Respelt(start, end)) is { } spelling) Respell(start, end, spelling);
        }
    }

    private void Respell(int start, int end, string spelling)
    {
        _respelled.RemoveAll(part => part.Start >= start && part.End <= end);
        _respelled.Add((start, end, spelling));
    }

    private XPathTerm ParsePath()
    {
        if (TryParsePrimary() is { } primary)
        {
            var (predicates, steps) = (ParsePredicates(), ParseFurtherSteps([]));
            return predicates is [] && steps is [] ? primary : new FilterTerm(primary, predicates, steps);
        }
        if (text.Next != '/') return new LocationPath(IsAbsolute: false, ParseFurtherSteps([ParseStep()]));
        if (text.IsAt("//")) return new LocationPath(IsAbsolute: true, ParseFurtherSteps([]));
        text.Take("/");
        return new LocationPath(IsAbsolute: true, IsAtStep ? ParseFurtherSteps([ParseStep()]) : []);
    }

    private List<LocationStep> ParseFurtherSteps(List<LocationStep> steps)
    {
        while (Counted(text.Next == '/'))
        {
            if (text.TryTake("//")) steps.Add(LocationStep.Along(Axis.DescendantOrSelf));
            else text.Take("/");
            steps.Add(ParseStep());
        }
        return steps;
    }

    private LocationStep ParseStep()
    {
        if (text.TryTake("..")) return LocationStep.Along(Axis.Parent);
        if (text.TryTake(".")) return LocationStep.Along(Axis.Self);
        if (text.Next == '(') return new LocationStep(Axis.Child, NodeTest.Name, ParseNameUnion(), ParsePredicates());

        var axis = text.TryTake("@") ? Axis.Attribute : IsAfterName("::") ? ParseAxis() : Axis.Child;
        var type = NextName;
        if (!IsNodeType(type) || !IsAfterName("("))
        {
            return new LocationStep(axis, NodeTest.Name, [ParseName(isElement: axis != Axis.Attribute)], ParsePredicates());
        }
        text.Take(type);
        text.Take("(");
        var test = type switch
        {
            "node" => NodeTest.Node,
            "text" => NodeTest.Text,
            "comment" => NodeTest.Comment,
            _ => NodeTest.Instruction,
        };
        NameTest[] target = test == NodeTest.Instruction && text.Next is '"' or '\'' ? [new("", TakeLiteral())] : [];
        text.Take(")");
        return new LocationStep(axis, test, target, ParsePredicates());
    }

    private Axis ParseAxis()
    {
        var name = NextName;
        var axis = name switch
        {
            "child" => Axis.Child,
            "descendant" => Axis.Descendant,
            "descendant-or-self" => Axis.DescendantOrSelf,
            "attribute" => Axis.Attribute,
            "parent" => Axis.Parent,
            "self" => Axis.Self,
            "ancestor" => Axis.Ancestor,
            "ancestor-or-self" => Axis.AncestorOrSelf,
            "following" => Axis.Following,
            "following-sibling" => Axis.FollowingSibling,
            "preceding" => Axis.Preceding,
            "preceding-sibling" => Axis.PrecedingSibling,
            "namespace" => Axis.Namespace,
            _ => throw text.Expected("an axis, such as child or following-sibling"),
        };
        text.Take(name);
        text.Take("::");
        return axis;
    }

    private List<NameTest> ParseNameUnion()
    {
        var start = text.Mark;
        List<NameTest> names = [];
        text.Take("(");
        do names.Add(ParseName(isElement: true));
        while (Counted(text.TryTake("|")));
        text.Take(")", "'|' or ')'");
        var written = text.Whole[(start + 1)..(text.Offset - 1)].Split('|', StringSplitOptions.TrimEntries);
        _respelled.Add((start, text.Offset, $"*[{string.Join(" or ", written.Select(name => $"self::{name}"))}]"));
        return names;
    }

    private NameTest ParseName(bool isElement)
    {
        if (text.TryTake("*")) return new NameTest(null, null);
        var (start, name) = (text.Mark, TakeName("a name, '*' or '@'"));
        var test = new NameTest("", name);
        if (text.Whole.AsSpan(text.Offset) is [':', not ':', ..])
        {
            text.Take(":");
            var space = name == "xml" ? "http://www.w3.org/XML/1998/namespace" : prefixes.GetValueOrDefault(name)
                ?? throw text.Error($"the prefix '{name}' is not bound; bind it with --prefix {name}=URI", start);
            test = new NameTest(space, text.TryTake("*") ? null : TakeName("a name or '*'"));
        }
        if (isElement && test.Local is not null) _elementNames.Add(test);
        return test;
    }

    private string TakeName(string expected) =>
        NextName is not "" and var name && text.TryTake(name) ? name : throw text.Expected(expected);

    private List<XPathTerm> ParsePredicates()
    {
        List<XPathTerm> predicates = [];
        while (Counted(text.TryTake("[")))
        {
            predicates.Add(text.Nested(ParseOr));
            text.Take("]", "an operator or ']'");
        }
        return predicates;
    }

    private XPathTerm? TryParsePrimary()
    {
        var start = text.Mark;
        if (text.TryTake("$")) return ParameterNamed(TakeName("a parameter's name"), start);
        if (text.Next is '"' or '\'') return new LiteralTerm(new Constant(ConstantKind.String, TakeLiteral()));
        if (text.Rest is [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..]) return new LiteralTerm(TakeNumber());
        if (text.TryTake("("))
        {
            var inner = text.Nested(ParseOr);
            text.Take(")", "an operator or ')'");
            return inner;
        }
        return NextName is not "" and var name && !IsNodeType(name) && IsAfterName("(") ? ParseCall(name, start) : null;
    }

    private XPathTerm ParameterNamed(string name, int start) => text.ItemsOfParameter(name) is null
        ? new LiteralTerm(text.ParameterNamed(name, start))
        : new ListTerm();

    private CallTerm ParseCall(string function, int start)
    {
        if (!Functions.Has(function)) throw text.Error($"XPath 1.0 has no function {function}()", start);
        text.Take(function);
        text.Take("(");
        List<XPathTerm> arguments = [];
        List<string> written = [];
        while (arguments.Count == 0 ? text.Next != ')' : text.TryTake(","))
        {
            var argumentStart = text.Mark;
            arguments.Add(text.Nested(ParseOr));
            written.Add(Respelt(argumentStart, text.Offset));
        }
        text.Take(")", "',' or ')'");
        Functions.CheckCall(function, arguments.Count, text, start);

        var call = new CallTerm(function, arguments);
        if (StandardCalls.Respell(call, [.. written]) is { } spelling) Respell(start, text.Offset, spelling);
        return call;
    }

    private string TakeLiteral()
    {
        var length = text.Rest[1..].IndexOf(text.Next);
        if (length < 0) throw text.Error("this string is never closed", text.Mark);
        var literal = text.Rest.Slice(1, length).ToString();
        text.Offset += length + 2;
        return literal;
    }

    private Constant TakeNumber()
    {
        var (start, hasPoint) = (text.Mark, false);
        while (text.Offset < text.Whole.Length && text.Whole[text.Offset] is var next
            && (char.IsAsciiDigit(next) || (next == '.' && !hasPoint)))
        {
            hasPoint |= text.Whole[text.Offset++] == '.';
        }
        return new Constant(ConstantKind.Number, text.Whole[start..text.Offset]);
    }
}
