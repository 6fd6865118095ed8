using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>
/// Recursive descent for programs:
/// <code>
/// clause  = [label] atom [object] [":-" body] "." | "?-" (body | object [":-" body]) ["order by" key, ...] "."
///         | label ">" label [":-" body] "."
///         | "map" name ("{" step ":" Variable "}" | Variable) "=" (object | sum) [":-" body] "."
/// label   = "[" atom "]"
/// body    = ["not"] (test | "undecided" label | primary "{" path "}" primary | primary pattern), ...
/// pattern = "{" (path ":" [primary] [pattern] | path "=" primary | ["@"] "..." Variable), ... "}"
/// object  = "{" ((label | "?" Variable) ":" (sum | object) [by] | Variable [by] | ["@"] "..." Variable), ... "}"
/// </code>
/// </summary>
internal sealed class RuleParser(QueryText text, PathParser paths, FreshNames fresh)
{
    private readonly ExpressionParser _terms = new(text, fresh);
    private readonly List<WrittenGoal> _listTests = [];

    public List<WrittenRule> ParseProgram()
    {
        List<WrittenRule> rules = [];
        while (!text.Rest.IsEmpty)
        {
            var clause = ParseClause();
            rules.AddRange(WithListsAsFacts(clause));
            if (!text.Rest.IsEmpty) text.Take(".", clause.Body is [] ? "':-' or '.'" : "',' or '.'");
        }
        return rules;
    }

    private static Applied AsAtom(Expression name) =>
        name as Applied ?? new Applied(((Fixed)name).Value.Text) { Offset = name.Offset };

    public WrittenGoal[] ParseBody() => text.TakeList(ParseGoal);

    /// <summary>Up to its full stop.</summary>
    public WrittenRule ParseClause()
    {
        var start = text.Mark;
        if (text.Next == '[') return ParseLabelled();
        if (TryTakeMap() is { } map) return ParseCase(start, map);

        var mediators = new MediatorParser(text, _terms);
        if (mediators.TryParseDeclaration() is { } declaration) return declaration;

        var head = text.TryTake("?-") ? null : mediators.TryParseExportedDocument() ?? AsAtom(_terms.ParseName());
        if (head is not null && text.TryTake("=>")) return mediators.ParseDescription(start, head);
        var members = text.Next == '{' ? ParseObject() : null;
        var body = (head is null && members is null) || text.TryTake(":-") ? ParseBody() : [];
        var isOrdered = head is null && text.TryTakeWord("order");
        if (isOrdered && !text.TryTakeWord("by")) throw text.Expected("'by'");
        var keys = isOrdered ? text.TakeList(_terms.ParseKey) : [];

        // Each key becomes a subgoal, and planning takes time with the cube of their number.
        text.Limits.Check(Graph.Limit.QueryDepth, keys.Length);
        return new WrittenRule(start, head, members, body, keys);
    }

    /// <summary>The clause that was parsed last, after a fact for each item of each list that it names.</summary>
    public List<WrittenRule> WithListsAsFacts(WrittenRule clause)
    {
        List<WrittenRule> rules = [];
        foreach (var (variable, items) in _terms.Lists)
        {
            var list = fresh.NextPredicate("list");
            WrittenRule Fact(Fixed item, params WrittenGoal[] body) =>
                new(clause.Offset, new Applied(list, item), null, body, []);

            // A predicate must have a rule, so that of an empty list has one that never holds.
            if (items is []) rules.Add(Fact(Fixed.Of(0), new WrittenGoal(new Applied("<", Fixed.Of(0), Fixed.Of(0)))));
            rules.AddRange(items.Select(item => Fact(new Fixed(item))));
            clause = clause with { Body = [new WrittenGoal(new Applied(list, variable)), .. clause.Body] };
        }
        clause = clause with { Body = [.. clause.Body, .. _listTests] };
        _terms.Lists.Clear();
        _listTests.Clear();
        return [.. rules, clause];
    }

    private Applied ParseLabel()
    {
        text.Take("[");
        var label = char.IsLetter(text.Next) ? AsAtom(_terms.ParseName()) : throw text.Expected("a label, such as general(X)");
        text.Take("]");
        return label;
    }

    private WrittenRule ParseLabelled()
    {
        var (start, label) = (text.Mark, ParseLabel());
        if (text.TryTake(">"))
        {
            var dominated = ParseLabel();
            return new(start, label, null, text.TryTake(":-") ? ParseBody() : [], []) { Label = label, Dominated = dominated };
        }
        var clause = text.Next == '[' ? null : ParseClause();
        return clause is { Head.Function: not Builtins.Export, Case: null, Table: null, Fused: null }
            ? clause with { Offset = start, Label = label }
            : throw text.Error("a label goes before one rule or fact", start);
    }

    // A predicate may be called map too, but no name follows that.
    private Applied? TryTakeMap()
    {
        var start = text.Mark;
        var isMap = text.TryTakeWord("map") && char.IsLetter(text.Next);
        if (isMap) return new Applied(text.NextName.ToString()) { Offset = text.Mark };
        text.Offset = start;
        return null;
    }

    private WrittenRule ParseCase(int start, Applied map)
    {
        text.TakeName();
        var key = text.TryTake("{") ? paths.ParseWithLabelVariables() : null;
        if (key is not (null or LabelVariable or EdgeStep { Backward: false }))
        {
            throw text.Error("a case is for one edge, so its key is a label or a label variable", map.Offset);
        }
        if (key is not null) text.Take(":", "':' and a space");
        var subject = _terms.ParseVariable();
        if (key is not null) text.Take("}", "'}', since a case is for one edge; put its conditions after :-");
        text.Take("=");

        var members = key is not null || text.Next == '{' ? ParseObject() : null;
        var written = new WrittenCase(key, subject, members is null ? _terms.ParseSum() : null);
        return new(start, map, members, text.TryTake(":-") ? ParseBody() : [], []) { Case = written };
    }

    private WrittenGoal? TryParseUndecided()
    {
        var start = text.Mark;
        if (text.TryTakeWord("undecided") && text.Next == '[' && ParseLabel() is var label)
        {
            return new WrittenGoal(label) { About = new(label.Function, ClauseState.Undecided) };
        }
        text.Offset = start;
        return null;
    }

    private WrittenGoal ParseGoal()
    {
        var (start, listsBefore) = (text.Mark, _terms.Lists.Count);
        var isNegated = text.TryTakeWord("not");
        var isWrapped = isNegated && text.TryTake("(");
        var isBareName = char.IsLower(text.Next);
        var goal = TryParseUndecided() ?? new WrittenGoal(_terms.ParseTest());
        var isComparison = goal.Subject is Applied test && Comparison.All.Any(known => known.Symbol == test.Function);
        if (isComparison && text.Next == '{') throw text.Expected("',' after the comparison");
        if (text.TryTake("{")) goal = ParseBraces(goal);
        if (isWrapped) text.Take(")", "')', since not takes one atom");
        if (isNegated && _terms.Lists.Count > listsBefore)
        {
            throw text.Error("a list cannot stand under not; make facts of it first, as in listed(:name).", start);
        }
        if (isBareName && goal is { Subject: Fixed name, Walk: null }) goal = goal with { Subject = AsAtom(name) };
        return goal with { IsNegated = isNegated, Text = text.Whole[start..text.Offset].Trim() };
    }

    private WrittenGoal ParseBraces(WrittenGoal goal)
    {
        var start = text.Mark;
        var path = text.IsAt("...") || text.IsAt("@...") ? null : paths.ParseWithLabelVariables();
        if (path is null || !text.TryTake("}")) return goal with { Pattern = ParsePattern(ParsePatternMember(start, path)) };
        return text.Rest is [] or ['.' or ',', ..]
            ? throw text.Expected("the other end of the path, such as Y or _ (in a pattern, a space follows the colon)")
            : goal with { Walk = (path, _terms.ParsePrimary()) };
    }

    private PatternMember[] ParsePattern(PatternMember first)
    {
        List<PatternMember> members = [first];
        while (text.TryTake(",")) members.Add(ParsePatternMember(text.Mark, key: null));
        text.Take("}", "',' or '}'");
        return [.. members];
    }

    private MemberKind? TryTakeRest() =>
        text.TryTake("...") ? MemberKind.OtherChildren : text.TryTake("@...") ? MemberKind.OtherAttributes : null;

    private PatternMember ParsePatternMember(int start, PathExpression? key)
    {
        if (key is null && TryTakeRest() is { } rest) return new(start, rest, PathExpression.Empty, _terms.ParseVariable(), []);
        key ??= paths.ParseWithLabelVariables();
        if (text.TryTake("=")) return TextMember(start, key, _terms.ParsePrimary());

        text.Take(":", "'}', or ':' and a space, or '='");
        var target = text.Next == '{' ? fresh.NextVariable() : _terms.ParsePrimary();
        if (IsList(target)) return TextMember(start, key, target);
        var inner = text.TryTake("{") ? text.Nested(() => ParsePattern(ParsePatternMember(text.Mark, key: null))) : [];
        return new(start, target is Fixed ? MemberKind.Text : MemberKind.Node, key, target, inner);
    }

    private bool IsList(Expression term) => _terms.Lists.Exists(list => list.Variable == term);

    // A variable would join by text alone, but a list's numbers must compare as a stated number does.
    private PatternMember TextMember(int start, PathExpression key, Expression target)
    {
        if (!IsList(target)) return new(start, MemberKind.Text, key, target, []);
        var found = fresh.NextVariable();
        _listTests.Add(new WrittenGoal(new Applied("=", found, target)));
        return new(start, MemberKind.Text, key, found, []);
    }

    private HeadMember[] ParseObject()
    {
        text.Take("{");
        var members = text.Next == '}' ? [] : text.Nested(() => text.TakeList(ParseHeadMember));
        text.Take("}", "',' or '}'");
        return members;
    }

    private HeadMember ParseHeadMember()
    {
        var start = text.Mark;
        if (TryTakeRest() is { } rest)
        {
            return new(start, rest, null, char.IsLower(text.Next) ? _terms.ParseName() : _terms.ParseVariable(), []);
        }

        Expression? label = text.TryTake("?") ? _terms.ParseVariable() : null;
        if (label is not null) text.Take(":");
        label ??= text.TryTakeMemberName() is { } name ? Fixed.Of(name) : null;
        var member = label is null ? new(start, MemberKind.Node, null, _terms.ParseVariable(), [])
            : text.Next == '{' ? new(start, MemberKind.Node, label, null, ParseObject())
            : new HeadMember(start, MemberKind.Node, label, _terms.ParseSum(), []);
        return member with { Order = _terms.ParseBy() };
    }
}
