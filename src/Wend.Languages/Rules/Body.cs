using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>
/// The plain subgoals for a body as written. A variable is <b>bound</b> if finitely many values can satisfy them.
/// </summary>
internal sealed class Body
{
    private readonly Lowering _program;

    /// <exception cref="Graph.ProblemException">It is unsafe.</exception>
    public Body(Lowering program, WrittenGoal[] written)
    {
        _program = program;
        Patterns = new Patterns(program, this);
        List<(WrittenGoal Goal, List<Subgoal> Parts)> negated = [];
        foreach (var goal in written)
        {
            List<Subgoal> parts = [];
            Lower(goal, parts);
            if (goal.IsNegated) negated.Add((goal, parts));
            else Goals.AddRange(parts);

            // Evaluation recurses through a body.
            program.Text.CheckDepth((Goals.Count + negated.Count) / 2);
        }
        Bound = [.. Goals.Where(goal => goal is not (Let or Check)).SelectMany(goal => goal.Variables).Distinct()];
        CheckStepsAfterCasts();
        FindAssignments();
        FindArgumentsOfTables();
        foreach (var goal in Goals) RequireBound(goal.Variables);
        foreach (var (goal, parts) in negated)
        {
            RequireBound(parts.SelectMany(part => part.Variables).Where(variable => variable.IsShown || parts is [Check]));
            Goals.Add(parts is [Check check] ? new Check(new Applied(Builtins.Not, check.Test)) : Negate(goal, parts));
        }
        Patterns.DefineRests();
    }

    public List<Subgoal> Goals { get; } = [];

    public List<Var> Bound { get; }

    public Patterns Patterns { get; }

    /// <summary>Of what is left of a body when some subgoals are taken out, those whose inputs are still bound.</summary>
    public static List<Subgoal> Runnable(List<Subgoal> goals)
    {
        HashSet<Var> bound = [.. goals.Where(goal => goal.CanStart).SelectMany(goal => goal.Binds)];
        bool CanRun(Subgoal goal) => goal.CanStart || goal.Inputs.All(input => input.Variables.All(bound.Contains));
        for (var count = -1; count < bound.Count;)
        {
            count = bound.Count;
            bound.UnionWith([.. goals.Where(CanRun).SelectMany(goal => goal.Binds)]);
        }
        return goals.FindAll(CanRun);
    }

    public void RequireBound(IEnumerable<Var> variables)
    {
        // What is made up is unbound only because something written is.
        if (variables.Except(Bound).FirstOrDefault(variable => variable.Offset > 0) is not { } free) return;
        var name = FreshNames.IsMadeUp(free.Name) ? "_" : free.Name;
        throw _program.Text.Error($"the rule is unsafe: no positive atom or assignment binds {name}", free.Offset);
    }

    /// <summary>Adds a path atom, cut at the steps that bind variables.</summary>
    public void AddWalk(Expression from, PathExpression path, Expression to, List<Subgoal> parts)
    {
        PathExpression[] steps = [.. Sequence.PartsOf(path)];
        var at = Array.FindIndex(steps, step => step is BindingStep);
        if (at < 0)
        {
            parts.Add(new PathGoal(path, from, to));
            return;
        }
        _program.Text.CheckDepth(parts.Count / 2);
        var step = (BindingStep)steps[at];
        _program.Paths.BindingSteps.Remove(step);
        var (near, far) =
            (at == 0 ? from : _program.Fresh.NextVariable(), at == steps.Length - 1 ? to : _program.Fresh.NextVariable());
        if (at > 0) parts.Add(new PathGoal(new Sequence([.. steps[..at]]), from, near));
        parts.AddRange(step switch
        {
            HistoryStep past => GoalsOf(past, near, far),
            PathVariable route => GoalsOf(route, near, far),
            _ => [GoalOf((LabelVariable)step, near, far)],
        });
        if (at < steps.Length - 1) AddWalk(far, new Sequence([.. steps[(at + 1)..]]), to, parts);
    }

    /// <summary>Adds that a node has a text. A number is compared as one.</summary>
    public void AddText(Expression node, Expression text, List<Subgoal> parts)
    {
        var given = text is Fixed { Value.Kind: not ConstantKind.String } ? _program.Fresh.NextVariable() : text;
        parts.Add(new DataGoal(DataKind.Val, node, given));
        if (given != text) parts.Add(new Check(new Applied("=", given, text)));
    }

    private static Applied Earlier(Expression one, Expression other) =>
        new("<", new Applied("place", one), new Applied("place", other));

    private DataGoal GoalOf(LabelVariable step, Expression near, Expression far) =>
        new(DataKind.Ref, near, _program.VariableOf(step.Name, step), far) { Labels = new AnyLabel(step.IsAttribute) };

    private Subgoal[] GoalsOf(PathVariable step, Expression near, Expression far) =>
    [
        new PathGoal(step.Path, near, far),
        new RouteGoal(step.Path, _program.Text.Limits, near, _program.VariableOf(step.Name, step), far),
    ];

    private Subgoal[] GoalsOf(HistoryStep step, Expression near, Expression far)
    {
        var annotation = _program.Fresh.NextVariable();
        return
        [
            new HistoryGoal(step.What, near, annotation, far) { Labels = step.Labels },
            .. step.Variables.Select(given => HistoryGoal.Bind(_program.VariableOf(given.Name, step), annotation, given.Part)),
        ];
    }

    private void Lower(WrittenGoal goal, List<Subgoal> parts)
    {
        Expression Simple(Expression argument) => _program.Simple(argument, Goals);

        switch (goal)
        {
            case { Made: { } made }:
                parts.Add(made);
                break;
            case { About: { } about, Subject: Applied label }:
                var arguments = Array.ConvertAll(label.Arguments, Simple);
                parts.Add(new PredicateGoal(label.Function, arguments) { About = about, Offset = label.Offset });
                break;
            case { Walk: var (path, to) }:
                AddWalk(Simple(goal.Subject), path, Simple(to), parts);
                break;
            case { Pattern: { } pattern, Subject: not Applied }:
                Patterns.Match(goal.Subject, pattern, parts, derived: null);
                break;
            case { Subject: Applied test, Pattern: null } when Comparison.All.Any(known => known.Symbol == test.Function):
                parts.Add(new Check(_program.Resolve(test)));
                break;
            case { Subject: Applied atom } when char.IsLetter(atom.Function[0]):
                atom = atom with { Arguments = [.. atom.Arguments.Select(Simple)] };
                AddAtom(atom, parts);
                if (goal.Pattern is not null) Patterns.MatchObject(atom, goal.Pattern, parts);
                break;
            default:
                throw _program.Text.Error("expected an atom, a comparison, or a path in braces", goal.Subject.Offset);
        }
    }

    private void AddAtom(Applied atom, List<Subgoal> parts)
    {
        var (name, arguments) = (atom.Function, atom.Arguments);
        var table = _program.Defines(name) ? null : Array.Find([Builtins.Tests, Builtins.Relations], known => known.Has(name));
        table?.CheckCall(name, arguments.Length, _program.Text, atom.Offset);
        switch (table is null ? null : name, arguments)
        {
            case (null, _): parts.Add(new PredicateGoal(name, arguments) { Offset = atom.Offset }); break;
            case ("val", [var node, var text]): AddText(node, text, parts); break;
            case ("ref", [var from, Fixed label, var to]):
                var test = new NamedLabel(label.Value.Text);
                _program.Paths.SoughtLabels.Add(test);
                parts.Add(new PathGoal(new EdgeStep(test, Backward: false), from, to));
                break;
            case ("doc" or "start" or "ref" or "content" or "field", _):
                parts.Add(new DataGoal(Builtins.DataKindOf(name)!.Value, arguments));
                break;
            case ("before", [var one, var other]): parts.Add(new Check(Earlier(one, other))); break;
            case ("after", [var one, var other]): parts.Add(new Check(Earlier(other, one))); break;
            case ("between", [var middle, var first, var last]):
                parts.Add(new Check(new Applied("and", Earlier(first, middle), Earlier(middle, last))));
                break;
            default:
                if (name == "matches") Pattern.CheckWritten((arguments[1] as Fixed)?.Value.Text, _program.Text, atom.Offset);
                parts.Add(new Check(atom));
                break;
        }
    }

    private void CheckStepsAfterCasts()
    {
        var paths = Goals.OfType<PathGoal>().ToList();
        foreach (var before in paths)
        {
            foreach (var next in paths.Where(next => next.From == before.To))
            {
                Casts.CheckNext(Sequence.PartsOf(before.Path), next.Path, _program.Text);
            }
        }
    }

    // An outside table can look a value up, so an equality gives it one, and is no test of all its rows.
    private void FindArgumentsOfTables()
    {
        var tables = Goals.OfType<PredicateGoal>().Where(atom => _program.TableOf(atom.Predicate) is not null).ToList();
        var columns = tables.SelectMany(atom => atom.Variables)
            .Except(Goals.Except(tables).Where(goal => goal is not Check).SelectMany(goal => goal.Binds)).ToList();
        var required = tables.SelectMany(atom =>
            _program.TableOf(atom.Predicate)!.Required.Select(atom.Arguments.ElementAtOrDefault));
        Let? Giving(Expression column, Expression value) =>
            column is Var free && columns.Contains(free) && !value.Variables.Contains(free)
            && (required.Contains(free) || !value.Variables.Any(columns.Contains))
                ? new Let(free, value is Var ? new Applied("text", value) : value)
                : null;

        for (var at = 0; at < Goals.Count; at++)
        {
            if (Goals[at] is not Check { Test: Applied { Function: "=", Arguments: [var left, var right] } }) continue;
            if ((Giving(left, right) ?? Giving(right, left)) is not { } given) continue;
            Goals[at] = given;
            columns.Remove((Var)given.Target);
        }
    }

    // An equality is an assignment only if nothing else binds its variable. That is settled here, once, so that it keeps its
    // meaning in whatever order the goals come to run.
    private void FindAssignments()
    {
        bool IsKnown(Expression value) => value.Variables.All(Bound.Contains);
        Let? AssignmentIn(Subgoal goal) => goal switch
        {
            Let given => given,
            Check { Test: Applied { Function: "=", Arguments: [Var left, var right] } } when !IsKnown(left) => new(left, right),
            Check { Test: Applied { Function: "=", Arguments: [var left, Var right] } } => new(right, left),
            _ => null,
        } is { } candidate && !IsKnown(candidate.Target) && IsKnown(candidate.Value) ? candidate : null;

        for (int at; (at = Goals.FindIndex(goal => AssignmentIn(goal) is not null)) >= 0; Bound.Add(((Let)Goals[at]).Target))
        {
            Goals[at] = AssignmentIn(Goals[at])!;
        }
    }

    private PredicateGoal Negate(WrittenGoal goal, List<Subgoal> parts)
    {
        if (parts is [PredicateGoal atom]
            && atom.Variables.Where(free => !Bound.Contains(free)).CountBy(free => free).All(use => use.Value == 1))
        {
            return atom with { IsNegated = true };
        }
        var helper = new PredicateGoal(
            _program.Fresh.NextPredicate("found"), [.. parts.SelectMany(part => part.Variables).Intersect(Bound)]);
        _program.Add(helper, parts);
        return helper with { IsNegated = true, Offset = goal.Subject.Offset, Written = goal.Text };
    }
}
