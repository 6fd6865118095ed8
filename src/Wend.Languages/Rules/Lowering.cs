using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>What the parts of turning one program into plain rules share.</summary>
internal sealed class Lowering(QueryText text, PathParser paths, FreshNames fresh, List<WrittenRule> written)
{
    private readonly HashSet<string> _heads =
        [.. written.Where(rule => rule.Case is null).Select(rule => rule.Head?.Function).OfType<string>()];
    private readonly HashSet<string> _objects =
    [
        .. written.Where(rule => rule is { Members: not null, Case: null }).Select(rule => rule.Head?.Function).OfType<string>(),
    ];

    private readonly ILookup<string, OutsideTable> _tables =
        written.Where(rule => rule.Table is not null).ToLookup(rule => rule.Head!.Function, rule => rule.Table!);

    public Maps Maps { get; } = new(written, text, fresh);

    public SourceViews SourceViews { get; } = new(written, text, fresh);

    public QueryText Text => text;

    public PathParser Paths => paths;

    public FreshNames Fresh => fresh;

    public List<Rule> Rules { get; } = [];

    /// <summary>That of the rule being lowered.</summary>
    public int Line { get; set; }

    public bool Defines(string predicate) => _heads.Contains(predicate) || SourceViews.IsCommon(predicate);

    public OutsideTable? TableOf(string predicate) => _tables[predicate].FirstOrDefault();

    public bool HasObjects(string predicate) => _objects.Contains(predicate);

    public Var VariableOf(string name, BindingStep step) => name == "_" ? fresh.NextVariable()
        : char.IsUpper(name[0]) || name[0] == '_' ? new Var(name) { Offset = step.Offset }
        : throw text.Error("a variable starts with a capital", step.Offset);

    /// <summary>A predicate of members, and those of the objects that its heads name as members, at any depth.</summary>
    public HashSet<string> MembersWithin(string members)
    {
        static IEnumerable<string> NamedIn(HeadMember member) =>
            member.Inner.SelectMany(NamedIn).Concat(member.Value is Applied call ? [call.Function] : []);
        HashSet<string> found = [members];
        for (var count = 0; count < found.Count;)
        {
            count = found.Count;
            var heads = written.Where(rule => rule.Head is { } head && found.Contains(Builtins.MembersOf(head.Function)));
            var named = heads.SelectMany(rule => rule.Members ?? []).SelectMany(NamedIn).Where(HasObjects);
            found.UnionWith([.. named.Select(Builtins.MembersOf)]);
        }
        return found;
    }

    public void Add(PredicateGoal head, IEnumerable<Subgoal> body, Reduction? reduction = null)
    {
        Rules.Add(new Rule(head, [.. body]) { Reduction = reduction, Line = Line });
        RuleSet.CheckLength(Rules[^1], text.Limits);
    }

    public void AddOutside(Applied head, OutsideTable table)
    {
        var declarations = written.Where(rule => rule is { Case: null, Fused: null }).Select(rule => rule.Head);
        if (declarations.Count(other => other?.Function == head.Function) > 1 || SourceViews.IsCommon(head.Function))
        {
            throw text.Error($"{head.Function} is an outside table, and so can have no other rule", head.Offset);
        }
        var atom = new PredicateGoal(head.Function, head.Arguments) { Offset = head.Offset };
        Rules.Add(new OutsideRule(atom, table) { Line = Line });
    }

    /// <summary>A variable or a constant for an expression, with a goal that computes it if need be.</summary>
    public Expression Simple(Expression expression, List<Subgoal> body)
    {
        var resolved = Resolve(expression);
        if (resolved is not Applied) return resolved;

        var variable = fresh.NextVariable();
        body.Add(new Let(variable, resolved));
        return variable;
    }

    /// <summary>Checks calls, and tells functions from derived objects.</summary>
    public Expression Resolve(Expression expression)
    {
        if (expression is not Applied { Function: var name } call) return expression;
        Expression[] arguments = [.. call.Arguments.Select(Resolve)];
        if (Maps.NumberOf(name) is not null) return Maps.ObjectOf(call, arguments);

        var isObject = HasObjects(name) && (Builtins.Yields(name) || !Builtins.Functions.Has(name));
        if (isObject) return ObjectOf(name, arguments, call.Offset);
        if (Builtins.Functions.Has(name)) Builtins.Functions.CheckCall(name, arguments.Length, text, call.Offset);
        else if (char.IsLetter(name[0]) && name != "mod") throw text.Error(ComplaintAbout(name), call.Offset);
        if (name == "shape") paths.NoteShape();
        return name == "node" ? NameIn(arguments[0]) : call with { Arguments = arguments };
    }

    // A string names a node wherever one is expected, so node() has only to spell out a prefix.
    private Expression NameIn(Expression argument)
    {
        if (argument is not Fixed { Value: { Kind: ConstantKind.String, Text: var name } }) return new Applied("text", argument);
        return new Fixed(new Constant(ConstantKind.String, paths.Expanded(name) ?? name)) { Offset = argument.Offset };
    }

    private Applied ObjectOf(string name, Expression[] arguments, int offset) =>
        written.Find(rule => rule.Head?.Function == name)!.Head!.Arguments.Length is var arity && arity == arguments.Length
            ? new Applied(Builtins.Object, [Fixed.Of(name), .. arguments])
            : throw text.Error(
                $"{name} has {arity} argument{(arity == 1 ? "" : "s")}, and here it is given {arguments.Length}", offset);

    private string ComplaintAbout(string name) =>
        Builtins.Aggregates.Has(name) ? $"{name}() is an aggregate, which can only be a whole argument of a rule's head"
        : Defines(name) ? $"{name} is no object, since no rule gives it members"
        : $"there is no function {name}()";
}
