namespace Wend.Languages.Rules;

/// <summary>Makes the plain rules for one head: its facts, its aggregates and its object.</summary>
internal sealed class Heads(Lowering program, Body body)
{
    private FreshNames Fresh => program.Fresh;

    public void AddRule(Applied head, HeadMember[]? members)
    {
        if (head.Function is "doc" or "ref" or "val" or "not")
        {
            throw program.Text.Error($"{head.Function} is built in", head.Offset);
        }
        body.RequireBound(head.Variables);
        List<Subgoal> goals = [.. body.Goals];
        Expression[] arguments =
            [.. head.Arguments.Select(argument => IsAggregate(argument) ? argument : program.Simple(argument, goals))];
        if (!arguments.Any(IsAggregate))
        {
            program.Add(new PredicateGoal(head.Function, arguments) { Offset = head.Offset }, goals);
            if (members is not null) AddObject(head.Function, arguments, members, goals);
            return;
        }
        if (members is not null) throw program.Text.Error("an object's arguments cannot be aggregates", head.Offset);
        Var[] keys = [.. arguments.OfType<Var>().Distinct()];
        List<Subgoal> results = [];
        for (var at = 0; at < arguments.Length; at++)
        {
            if (arguments[at] is not Applied aggregate) continue;
            results.Add(Reduce(aggregate, keys, goals));
            arguments[at] = results[^1].Arguments[^1];
        }
        program.Add(new PredicateGoal(head.Function, arguments) { Offset = head.Offset }, results);
    }

    public Question AddGoal(WrittenRule goal)
    {
        Var[] shown = goal.Members is null
            ? [.. body.Bound.Where(variable => variable.IsShown).OrderBy(FirstOffsetOf)]
            : [.. goal.Members.SelectMany(member => member.Variables).Distinct()];
        body.RequireBound(goal.Order.SelectMany(key => key.Value.Variables));
        List<Subgoal> goals = [.. body.Goals];
        Expression[] keys = [.. goal.Order.Select(key => program.Simple(key.Value, goals))];
        Expression[] row = goal.Members is null ? [] : [Fresh.NextVariable()];
        if (goal.Members is not null)
        {
            goals.Add(new Let(row[0], AddObject(Fresh.NextPredicate("row"), shown, goal.Members, body.Goals)));
        }
        program.Add(new PredicateGoal(Builtins.Answer, [.. keys, .. shown, .. row]), goals);
        return new Question(
            goal.Members is null ? [.. shown.Select(variable => variable.Name)] : null,
            [.. goal.Order.Select(key => key.Order)],
            keys.Length + shown.Length + row.Length);
    }

    private static bool IsAggregate(Expression argument) => argument is Applied call && Builtins.Aggregates.Has(call.Function);

    private int FirstOffsetOf(Var variable) =>
        body.Goals.SelectMany(goal => goal.Variables).Where(variable.Equals).Min(use => use.Offset);

    /// <summary>Gives the atom for an aggregate's keys and result.</summary>
    private PredicateGoal Reduce(Applied call, Var[] keys, List<Subgoal> goals)
    {
        Builtins.Aggregates.CheckCall(call.Function, call.Arguments.Length, program.Text, call.Offset);
        var (reduction, argument) = ReadAggregate(call);
        var (value, order) = (Fresh.NextVariable(), Fresh.NextVariable());
        var taken = call.Function switch
        {
            "list" => new Applied(Builtins.Cell, argument),
            "min" or "max" => new Applied(Builtins.OperandUnlessNull, argument),
            _ when call.Function == "count" || reduction.IsSelection => argument,
            _ => new Applied("text", argument),
        };
        var sorted = call.Function switch
        {
            "count" or "sum" or "avg" or "min" or "max" => Fixed.Of(0),
            "nearest" => Builtins.KeyOf([new(new Applied("distance", argument, program.Resolve(call.Arguments[1])))], []),
            _ => (Expression)Builtins.KeyOf(
                call.Order.Select(key => key with { Value = program.Resolve(key.Value) }), argument.Variables),
        };

        // Facts are a set, so a value counts once for each solution only if the whole solution comes with it.
        var isOnce = call.IsDistinct || reduction.IsSelection || call.Function is "min" or "max";
        var solutions =
            new PredicateGoal(Fresh.NextPredicate("solution"), [.. keys, value, order, .. isOnce ? [] : body.Bound.Except(keys)]);
        program.Add(solutions, [.. goals, new Let(value, taken), new Let(order, sorted)]);
        var results = new PredicateGoal(
            Fresh.NextPredicate(call.Function), [.. keys, reduction.IsSelection ? value : Fresh.NextVariable()]);
        program.Add(results, [solutions with { Offset = call.Offset }], reduction with { IsDistinct = call.IsDistinct });
        return results;
    }

    private (Reduction Reduction, Expression Argument) ReadAggregate(Applied call)
    {
        var name = call.Function;
        var (reduction, argument) = (name, call.Arguments) switch
        {
            (_, [var only]) => (new Reduction(name), only),
            ("nearest", [var node, _]) => (new Reduction(name), node),
            ("string", [var text, Fixed separator]) => (new Reduction(name, Separator: separator.Value.Text), text),
            (not "string", [Fixed given, var item]) when int.TryParse(given.Value.Text, out var count) && count > 0 =>
                (new Reduction(name, count), item),
            _ => throw program.Text.Error(
                name == "string" ? "the separator must be a constant" : $"{name}() takes a whole number from 1, and then a value",
                call.Offset),
        };
        return (reduction, program.Resolve(argument));
    }

    /// <summary>Gives the object's id.</summary>
    private Applied AddObject(string name, Expression[] arguments, HeadMember[] members, List<Subgoal> goals)
    {
        var (id, subject) = (new Applied(Builtins.Object, [Fixed.Of(name), .. arguments]), Fresh.NextVariable());

        // The body is solved once for all the members.
        var solved = new PredicateGoal(Fresh.NextPredicate(name), [.. body.Bound, subject]);
        program.Add(solved, [.. goals, new Let(subject, id)]);

        // It has no member unless a rule below adds one, but patterns can refer to it.
        var none = Fresh.NextVariables(4);
        program.Add(new PredicateGoal(Builtins.MembersOf(name), none), [new PredicateGoal(Builtins.MembersOf(name), none)]);
        AddMembers(Builtins.MembersOf(name), subject, members, [solved]);
        return id;
    }

    private void AddMembers(string predicate, Var subject, HeadMember[] members, Subgoal[] goals)
    {
        foreach (var member in members)
        {
            body.RequireBound(member.Variables.Concat(member.Order.SelectMany(key => key.Value.Variables)));
            var (label, value, key) = (Fresh.NextVariable(), Fresh.NextVariable(), Fresh.NextVariable());
            var isRest = member.Kind != MemberKind.Node;
            if (isRest && member.Value is not Var)
            {
                throw program.Text.Error("only a case of a map can splice a call; here ... takes a rest", member.Offset);
            }
            Subgoal[] own = isRest ? [.. body.Patterns.PartsOf((Var)member.Value!, label, value)] :
            [
                new Let(label, member.Label is null ? new Applied("label", member.Value!) : new Applied("text", member.Label)),
                new Let(value, member.Value is null
                    ? new Applied(Builtins.Object, [Fixed.Of($"#{member.Offset}"), subject, .. member.Variables.Distinct()])
                    : new Applied(Builtins.Plain, program.Resolve(member.Value))),
            ];
            var order = Builtins.KeyOf(
                [new(Fixed.Of(member.Offset)), .. member.Order.Select(by => by with { Value = program.Resolve(by.Value) })],
                isRest ? [value] : member.Value?.Variables ?? member.Variables);
            program.Add(new PredicateGoal(predicate, subject, label, value, key), [.. goals, .. own, new Let(key, order)]);
            AddMembers(predicate, value, member.Inner, [.. goals, .. own]);
        }
    }
}
