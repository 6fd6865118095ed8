namespace Wend.Languages.Rules;

/// <summary>
/// Makes explicit what rules leave to the sorts: a string becomes the node that it names, and a node becomes its text. All that
/// must be asked of a site is then a subgoal of its own, and functions see only values.
/// </summary>
internal sealed class Coercion(Sorts sorts, FreshNames fresh)
{
    private readonly Dictionary<(DataKind Kind, Expression Node), Var> _asked = [];
    private List<Subgoal> _body = [];
    private Rule _rule = null!;

    /// <summary>The strings that stand where only a node can, and so deserve a warning if they name none.</summary>
    public HashSet<string> ExpectedNames { get; } = [];

    public Rule Apply(Rule rule)
    {
        (_rule, _body) = (rule, []);
        _asked.Clear();
        _body.AddRange(MustBeKnown(rule).Select(value => new Check(new Applied(Builtins.IsKnown, value))));
        foreach (var goal in rule.Body)
        {
            var explicitGoal = goal switch
            {
                Let { Value: Applied value } assignment => new Let(assignment.Target, Rewrite(value)),
                Check check => new Check(RewriteTest(check.Test)),
                _ => WithNodes(goal),
            };
            if (sorts.NameMadeBy(rule, goal) is { } position) AddWithName(explicitGoal, position);
            else _body.Add(explicitGoal);
        }
        return rule with { Head = (PredicateGoal)WithNodes(rule.Head), Body = [.. _body] };
    }

    // Of an unknown object, nothing is certain but that it is itself. So it is in no row, test or computation.
    private IEnumerable<Var> MustBeKnown(Rule rule)
    {
        var users = rule.Body.Where(goal =>
            goal is Let { Value: Applied { Function: not Builtins.Unknown } }
                or Check { Test: not Applied { Function: "=", Arguments: [Var, Var] } });
        var used = users.SelectMany(goal => goal.Inputs)
            .Concat(rule.Head.Predicate == Builtins.Answer ? rule.Head.Arguments : []);
        return used.SelectMany(value => value.Variables).Distinct().Where(value => sorts.Of(rule, value).HasFlag(Sort.Nameless));
    }

    // A text can name a node on either of two sites: that of the text itself, and that of the source or IRI in it.
    private void AddWithName(Subgoal goal, int position)
    {
        var (text, between, spelling) = (fresh.NextVariable(), fresh.NextVariable(), fresh.NextVariable());
        _body.Add(goal with { Arguments = [.. goal.Arguments.Select((argument, at) => at == position ? text : argument)] });
        _body.Add(new DataGoal(DataKind.Named, text, text, between));
        _body.Add(new Let(spelling, new Applied(Builtins.Spelling, text)));
        _body.Add(new DataGoal(DataKind.Named, spelling, between, goal.Arguments[position]));
    }

    private Subgoal WithNodes(Subgoal goal) =>
        goal with { Arguments = [.. goal.Arguments.Select((argument, at) => Named(argument, sorts.At(_rule, goal, at)))] };

    private Expression Named(Expression argument, Sort expected)
    {
        if (argument is not Fixed { Value.Kind: ConstantKind.String } name || !expected.HasFlag(Sort.Node)) return argument;
        if (expected == Sort.Node) ExpectedNames.Add(name.Value.Text);
        var node = fresh.NextVariable();
        _body.Add(new PredicateGoal(Builtins.Named, name, node));
        return node;
    }

    private Expression RewriteTest(Expression test)
    {
        if (test is not Applied { Function: "=", Arguments: [not Fixed and var left, not Fixed and var right] })
        {
            return Rewrite(test);
        }

        // Both sides assign one variable, which makes a join of what would be a filter on a product.
        var key = fresh.NextVariable();
        foreach (var side in (Expression[])[left, right])
        {
            var value = AreNodes(left, right) ? side : new Applied(Builtins.Hash, OperandOf(side));
            _body.Add(new Let(key, value));
        }
        return Rewrite(test);
    }

    private bool MayBeNode(Expression value) => (sorts.Of(_rule, value) & (Sort.Node | Sort.Member)) != 0;

    private bool AreNodes(Expression left, Expression right) =>
        (sorts.Of(_rule, left), sorts.Of(_rule, right)) is (Sort.Node, Sort.Node);

    private Expression TextOf(Expression value) => MayBeNode(value) ? Ask(DataKind.Text, Rewrite(value)) : Rewrite(value);

    private Expression OperandOf(Expression value) => MayBeNode(value) ? Ask(DataKind.Operand, Rewrite(value)) : Rewrite(value);

    private Expression Rewrite(Expression value)
    {
        if (value is not Applied { Function: var name, Arguments: var arguments } call) return value;
        switch (name, arguments)
        {
            case (Builtins.Plain, [var plain]):
                return Rewrite(plain);
            case ("=" or "!=", [var left, var right]) when AreNodes(left, right):
                var same = new Applied(Builtins.Same, left, right);
                return name == "=" ? same : new Applied(Builtins.Not, same);
            case ("=" or "!=", [var left, var right]) when MayBeNode(left) && MayBeNode(right):
                return new Applied(name, OperandOf(left), OperandOf(right), left, right);
            case ("=" or "!=" or "<" or "<=" or ">" or ">=" or Builtins.SortKey, _):
                return call with { Arguments = [.. arguments.Select(OperandOf)] };
            case (Builtins.Same or Builtins.Not or Builtins.Word, _):
                return call with { Arguments = [.. arguments.Select(Rewrite)] };
            case (Builtins.Object or Builtins.Unknown, _):
                return call with
                {
                    Arguments = [.. arguments.Select(part => MayBeNode(part) ? Ask(DataKind.Id, part) : Rewrite(part))],
                };
            case ("text", [var node]):
                return TextOf(node);
            case (Builtins.OperandUnlessNull, [var node]):
                return MayBeNode(node) ? Ask(DataKind.OperandUnlessNull, Rewrite(node)) : Rewrite(node);
            case ("resolve" or "dirname" or "glob", [var first, .. var rest]) when MayBeNode(first):
                return call with { Arguments = [Ask(DataKind.NameOrText, Rewrite(first)), .. rest.Select(TextOf)] };
            case ("split", _):
                var piece = fresh.NextVariable();
                _body.Add(new Let(piece, call with { Arguments = [.. arguments.Select(TextOf)] }));
                return piece;
            case var _ when Builtins.DataKindOf(name) is { } kind:
                var expected = kind is DataKind.Cell ? Sort.Scalar : Sort.Node;
                return Ask(kind, [.. arguments.Select(node => Named(Rewrite(node), expected))]);
            default:
                return call with { Arguments = [.. arguments.Select(TextOf)] };
        }
    }

    private Var Ask(DataKind kind, params Expression[] inputs)
    {
        if (inputs is [var node] && _asked.TryGetValue((kind, node), out var known)) return known;
        var answer = fresh.NextVariable();
        var simple = Array.ConvertAll(inputs, input => input is Applied ? Hold(input) : input);
        _body.Add(new DataGoal(kind, [.. simple, answer]));
        return _asked[(kind, inputs[0])] = answer;
    }

    private Var Hold(Expression value)
    {
        var variable = fresh.NextVariable();
        _body.Add(new Let(variable, value));
        return variable;
    }
}
