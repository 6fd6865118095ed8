using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>Turns the tree patterns of one body into subgoals.</summary>
internal sealed class Patterns(Lowering program, Body body)
{
    private readonly Dictionary<Var, Rest> _rests = [];

    public void MatchObject(Applied atom, PatternMember[] pattern, List<Subgoal> parts)
    {
        if (!program.HasObjects(atom.Function)) throw program.Text.Error($"no rule gives {atom.Function} members", atom.Offset);
        var (subject, members) = (program.Fresh.NextVariable(), Builtins.MembersOf(atom.Function));
        parts.Add(new Let(subject, new Applied(Builtins.Object, [Fixed.Of(atom.Function), .. atom.Arguments])));
        Match(subject, pattern, parts, (members, members));
    }

    /// <param name="subject">What must match.</param>
    /// <param name="pattern">The members that it must have.</param>
    /// <param name="parts">Takes the subgoals.</param>
    /// <param name="derived">
    /// Inside a derived object: the predicates with its members at this level, and with all of them.
    /// </param>
    public void Match(Expression subject, PatternMember[] pattern, List<Subgoal> parts, (string Level, string All)? derived)
    {
        List<Var> matched = [];
        foreach (var member in pattern.Where(member => member.Kind is MemberKind.Node or MemberKind.Text))
        {
            var target = program.Simple(member.Target, body.Goals);
            var node = member.Kind == MemberKind.Node ? (Var)target : program.Fresh.NextVariable();
            matched.Add(node);
            if (derived is var (level, _)) AddMember(level, subject, member, node, parts);
            else body.AddWalk(subject, member.Key, node, parts);

            if (member.Kind == MemberKind.Text && derived is null) body.AddText(node, target, parts);
            else if (member.Kind == MemberKind.Text && target is Var) parts.Add(new Let(target, new Applied("text", node)));
            else if (member.Kind == MemberKind.Text) parts.Add(new Check(new Applied("=", node, target)));
            if (member.Inner is not [])
            {
                Match(node, member.Inner, parts, derived is { } outer ? (LevelBelow(outer), outer.All) : null);
            }
        }
        foreach (var member in pattern.Where(member => member.Kind is MemberKind.OtherChildren or MemberKind.OtherAttributes))
        {
            var rest = new Rest(program.Fresh.NextPredicate("rest"), subject, [.. matched], member.Kind, derived?.Level);
            if (!_rests.TryAdd((Var)member.Target, rest))
            {
                throw program.Text.Error($"{member.Target} is the rest of two patterns", member.Offset);
            }
            parts.Add(new Let(member.Target, new Applied(Builtins.Object, [Fixed.Of(rest.Name), subject, .. matched])));
        }
    }

    /// <summary>The subgoals that give each label and value that a variable for the rest of a pattern stands for.</summary>
    public IEnumerable<Subgoal> PartsOf(Var variable, Var label, Var value)
    {
        var rest = _rests.GetValueOrDefault(variable)
            ?? throw program.Text.Error($"{variable} is not the rest of a pattern in this rule", variable.Offset);
        return
        [
            rest.Level is null
                ? new DataGoal(DataKind.Parts, rest.Subject, label, value)
                : new PredicateGoal(rest.Level, rest.Subject, label, value, program.Fresh.NextVariable()),
            IsOfSort(label, rest.Kind == MemberKind.OtherAttributes),
            .. rest.Matched.Select(node => new Check(new Applied(Builtins.Not, new Applied(Builtins.Same, node, value)))),
        ];
    }

    /// <summary>Makes each rest an object, for where it is passed on or shown.</summary>
    public void DefineRests()
    {
        foreach (var (variable, rest) in _rests.Where(rest => body.Bound.Contains(rest.Key)))
        {
            var (label, value, key) = (program.Fresh.NextVariable(), program.Fresh.NextVariable(), program.Fresh.NextVariable());
            program.Add(
                new PredicateGoal(Builtins.MembersOf(rest.Name), variable, label, value, key),
                [.. body.Goals, .. PartsOf(variable, label, value), new Let(key, Builtins.KeyOf([], [value]))]);
        }
    }

    private static Check IsOfSort(Var label, bool isAttribute)
    {
        var test = new Applied("starts-with", label, Fixed.Of("@"));
        return new Check(isAttribute ? test : new Applied(Builtins.Not, test));
    }

    private void AddMember(string level, Expression subject, PatternMember member, Var value, List<Subgoal> parts)
    {
        Expression label;
        if (member.Key is LabelVariable step)
        {
            program.Paths.BindingSteps.Remove(step);
            parts.Add(IsOfSort((Var)(label = program.VariableOf(step.Name, step)), step.IsAttribute));
        }
        else if (member.Key is EdgeStep { Backward: false, Test: NamedLabel named })
        {
            program.Paths.SoughtLabels.Remove(named);
            label = Fixed.Of(named.Name);
        }
        else
        {
            throw program.Text.Error("in a derived object, a key is a label or a label variable", member.Offset);
        }
        parts.Add(new PredicateGoal(level, subject, label, value, program.Fresh.NextVariable()) { Offset = member.Offset });
    }

    // A member is an object, nested in the same head or of another fact, or a node, whose own parts are then its members.
    private string LevelBelow((string Level, string All) outer)
    {
        var (name, all) = (Builtins.MembersOf(program.Fresh.NextPredicate("inner")), program.Fresh.NextVariables(7));
        foreach (var members in program.MembersWithin(outer.All))
        {
            program.Add(new PredicateGoal(name, all[..4]), [new PredicateGoal(members, all[..4])]);
        }
        program.Add(
            new PredicateGoal(name, [.. all[..3], Fixed.Of(0)]),
            [new PredicateGoal(outer.Level, all[4], all[5], all[0], all[6]), new DataGoal(DataKind.Parts, all[..3])]);
        return name;
    }

    private sealed record Rest(string Name, Expression Subject, Var[] Matched, MemberKind Kind, string? Level);
}
