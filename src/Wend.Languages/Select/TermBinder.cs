using System.Diagnostics;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>Resolves the names in the terms of one block.</summary>
internal sealed class TermBinder(QueryText text, BlockBinder blocks, Scope scope)
{
    public Term Bind(Term term)
    {
        Budget.Checkpoint();
        if (scope.IsInGroupHead && term is not Literal && scope.GroupKeys.TryGetValue($"{term}", out var key))
        {
            return new VariableTerm(key);
        }
        return term switch
        {
            Literal => term,
            WrittenPath path => BindPath(path),
            WrittenQuery query => blocks.Bind(query, scope),
            Call call when scope.IsInGroupHead && IsOverRows(call) => BindAggregate(call),
            Call call => BindCall(call),
            Construction made => new Construction(
                Bind(made.Items), made.Skolem is { } skolem ? new Call(skolem.Name, [.. skolem.Arguments.Select(Bind)]) : null),
            _ => throw new UnreachableException(),
        };
    }

    public Item[] Bind(Item[] items) =>
    [
        .. items.Select(
            item => new Item(item.Label is null ? null : Bind(item.Label), Bind(item.Value), UsualLabelOf(item.Value))),
    ];

    /// <summary>Whether a call, in the head of a group, would range over the group's rows.</summary>
    public static bool IsOverRows(Call call) => Functions.IsAggregate(call.Name) && call.Arguments is not [WrittenQuery];

    public static string UsualLabelOf(Term written) => written switch
    {
        WrittenPath path =>
            Sequence.PartsOf(path.Path).LastOrDefault(part => part is not TestStep) is EdgeStep { Test: NamedLabel last }
                ? last.Name
                : "value",
        WrittenQuery { Blocks: [{ Items: [var only] }, ..] } => UsualLabelOf(only.Value),
        Call { Name: not "list" } call when Functions.PassedOnBy(call).FirstOrDefault() is { } passed => UsualLabelOf(passed),
        Call { Name: "copy" } call => UsualLabelOf(call.Arguments[0]),
        Call call when Functions.IsNamed(call.Name) => call.Name,
        Construction { Skolem: { } skolem } => skolem.Name,
        _ => "value",
    };

    private AggregateTerm BindAggregate(Call call)
    {
        var (argument, isDistinct) = call.Arguments switch
        {
            [] => (Literal.Of(1), false),
            [Call { Name: "distinct" } distinct] => (distinct.Arguments[0], true),
            _ => (call.Arguments[0], false),
        };
        scope.IsInGroupHead = false;
        var aggregate = new Aggregate(call.Name, Bind(argument), isDistinct, blocks.NewSlot());
        scope.IsInGroupHead = true;
        scope.Block.Aggregates.Add(aggregate);
        return new AggregateTerm(aggregate);
    }

    private Term BindCall(Call call)
    {
        if (call is { Name: "count", Arguments: [] })
        {
            throw text.Error("count(*) counts a group's rows, and here there is no group", call.Offset);
        }
        Term[] arguments = [.. call.Arguments.Select(Bind)];
        if (call.Name == "matches") Pattern.CheckWritten((arguments[1] as Literal)?.Value.Text, text, call.Offset);
        if (call.Name == "shape") return blocks.ShapeOf(arguments[0]);

        // Membership in a whole collection is a join, which an index then answers.
        if (call.Name is "=" or "is"
            && Array.FindLastIndex(arguments, term => term is Selection or PathTerm { Origin: null }) is >= 0 and var side)
        {
            var block = new Block();
            if (arguments[side] is Selection { Blocks: [{ IsGrouped: false } plain], GivesValues: true, Limit: long.MaxValue })
            {
                (block, arguments[side], plain.Items, plain.Order) = (plain, plain.Items[0].Value, [], []);
            }
            else
            {
                block.Variables.Add(blocks.NewVariable(null, arguments[side]));
                arguments[side] = new VariableTerm(block.Variables[0]);
            }
            block.Conditions.Add(new Call(call.Name, arguments));
            return new Call("exists", new Selection([block]));
        }
        return new Call(call.Name, arguments);
    }

    private Term BindPath(WrittenPath written)
    {
        PathExpression[] parts = [.. Sequence.PartsOf(written.Path)];
        var start = scope.FindStart(parts) ?? scope.FindStem(parts);
        if (start is null && !IsFromStarts(written))
        {
            var unnamed = scope.Chain.SelectMany(around => around.Unnamed).Select(path => path.Variable).FirstOrDefault();
            start = unnamed is null || char.IsUpper(text.Whole[written.Offset])
                ? throw Unbound(written, parts)
                : (unnamed, parts);
        }
        if (start is not var (variable, steps)) return blocks.Follow(null, parts, written.Offset);

        if (!variable.IsGroupKey && scope.Chain.Any(around => around.IsInGroupHead && around.Block.Variables.Contains(variable)))
        {
            throw text.Error(
                $"{variable.Name} differs within a group; group by it, or put it in count(), min(), list() or the like",
                written.Offset);
        }
        return steps is [] ? new VariableTerm(variable) : blocks.Follow(variable, steps, written.Offset);
    }

    // Beside variables, a bare name is far likelier a slip than a path from every start.
    private bool IsFromStarts(WrittenPath written) => PathQuery.CollectLeading(written.Path, [])
        || (scope.Chain.All(around => around.Block.Variables.Count == 0) && !char.IsUpper(text.Whole[written.Offset]));

    private Graph.ProblemException Unbound(WrittenPath written, PathExpression[] parts)
    {
        var known = string.Join(", ", scope.Chain.SelectMany(around => around.Named.Keys));
        var what = Scope.FirstNameOf(parts) is { } name
            ? $"the variable {name} is unbound"
            : "a path here starts with a variable, as in X.(a|b)";
        return text.Error(what + (known == "" ? "" : $"; from declares {known}"), written.Offset);
    }
}
