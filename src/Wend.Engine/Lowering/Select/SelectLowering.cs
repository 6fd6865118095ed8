using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Outputs;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Select;

/// <summary>Lowers the blocks of one <c>select</c> to rules. A variable that is no node holds a list of one value.</summary>
internal sealed class SelectLowering(Draft draft)
{
    public Draft Draft => draft;

    public TermLocality Locality { get; } = new(draft);

    /// <summary>The sort key of a block's rows: by block, then by <c>order by</c>, and then by their bindings.</summary>
    public static Term KeyOf(Selection query, int block, Term[] ofBindings) => new Call(
        Inner.SortKey,
        [
            .. query.Blocks is [_] ? [] : (Term[])[new Call(Inner.Position, Literal.Of(block))],
            .. query.Blocks[block].Order
                .Select(key => Inner.KeyBy(key.IsDescending ? SortOrder.Descending : SortOrder.Ascending, key.Term)),
            .. ofBindings,
        ]);

    /// <summary>Adds a block's variables and conditions to some bindings, and groups them if it says so.</summary>
    /// <returns>A binding for each of its rows, and the parts of the key that orders those.</returns>
    public (Bindings Rows, Term[] Order) Solve(Block block, Bindings bindings)
    {
        var (context, conditions) = (bindings.Variables.ToArray(), new ConditionLowering(bindings, this));
        var start = bindings.Goals.OfType<PredicateGoal>().SingleOrDefault();
        List<Term> waiting = [.. block.Conditions], order = [];
        HashSet<int> undeclared = [.. block.OwnSlots];
        void AddConditions(bool all)
        {
            var ready = waiting.FindAll(term => !undeclared.Overlaps(term.FreeSlots) && (all || conditions.IsCheap(term)));
            waiting.RemoveAll(ready.Contains);
            ready.ForEach(conditions.Add);
        }

        AddConditions(all: false);
        foreach (var variable in block.Variables)
        {
            if (variable.IsGroupKey) AddConditions(all: true);
            order.Add(Declare(variable, block, bindings));
            undeclared.Remove(variable.Slot);
            bindings.SettleIfLong();
            AddConditions(all: false);
        }
        AddConditions(all: true);
        return block.IsGrouped ? Group(block, bindings, [.. order], context, start) : (bindings, [.. order]);
    }

    public void AddPath(PathTerm path, Var end, Bindings bindings)
    {
        if (path.HasGoneStarts) bindings.Goals.Add(new PredicateGoal(draft.StartsEverOf(path.Path), end));
        else AddPath(path.Path, path.Origin is null ? null : Locality[path.Origin.Slot], end, bindings);
    }

    /// <param name="path">The path.</param>
    /// <param name="origin">A node, or a list whose nodes it starts from. Null for the query's starts.</param>
    /// <param name="end">Is bound to each of its ends.</param>
    /// <param name="bindings">Takes the subgoals.</param>
    public void AddPath(PathExpression path, Given? origin, Var end, Bindings bindings)
    {
        var start = origin is not null && Locality.IsNode(origin.Variable) ? origin.Variable : draft.Fresh.NextVariable();
        if (origin is null)
        {
            bindings.Goals.Add(new PredicateGoal(draft.StartsOf(path), start));
        }
        else if (start != origin.Variable)
        {
            var item = draft.Fresh.NextVariable();
            bindings.Goals.Add(new EachGoal(item, draft.Fresh.NextVariable(), Formula.Of(origin)));
            bindings.Goals.Add(new Let(start, Formula.Of(new Given(item), Gives.Node)));
        }
        bindings.Goals.Add(new PathGoal(path, start, end));
    }

    /// <summary>A variable for the node that a value holds.</summary>
    public Var NodeOf(Given value, Bindings bindings)
    {
        if (Locality.IsNode(value.Variable)) return value.Variable;
        var node = draft.Fresh.NextVariable();
        bindings.Goals.Add(new Let(node, Formula.Of(value, Gives.Node)));
        return node;
    }

    /// <summary>Returns the part of the sort key that orders its values.</summary>
    private Term Declare(Variable variable, Block block, Bindings bindings)
    {
        if (variable.Source is EdgeLabels labels)
        {
            var (near, far, label) =
                (Locality[labels.Origin.Slot], Locality[labels.End.Slot].Variable, Locality.Declare(variable));
            AddEdge(near, label, far, ((PathTerm)labels.End.Source).Path, bindings);
            return Inner.KeyBy(SortOrder.BreakingTies, new Given(label));
        }

        if (variable.Source is RouteLabels route)
        {
            var (near, labelsOfRoute) = (NodeOf(Locality[route.Origin.Slot], bindings), Locality.Declare(variable));
            var far = Locality[route.End.Slot].Variable;
            bindings.Bind(new RouteGoal(route.Path, draft.Setting.Limits, near, labelsOfRoute, far), labelsOfRoute);
            return Inner.KeyBy(SortOrder.BreakingTies, new Given(labelsOfRoute));
        }

        if (variable.Source is Annotations or PartOfAnnotation) return DeclareOfPast(variable, bindings);

        if (variable.IsNode)
        {
            // The end of a step that binds variables is bound with the next of those.
            var node = Locality.Declare(variable);
            if (!block.Variables.Exists(other => EndBoundBy(other.Source)?.Slot == variable.Slot))
            {
                AddPath((PathTerm)variable.Source, node, bindings);
                bindings.Variables.Add(node);
            }
            return new AboutNode(node, new PlaceKey());
        }

        var source = variable.IsGroupKey ? new Call("distinct", variable.Source) : variable.Source;
        var list = Formula.Of(TermLowering.Lower(bindings, this, source)[0]);
        var (item, position) = (Locality.Declare(variable), draft.Fresh.NextVariable());
        bindings.Bind(new EachGoal(item, position, list) { KeepsEmpty = variable.IsGroupKey }, item, position);
        return new Call(Inner.Position, new Given(position));
    }

    private static Variable? EndBoundBy(Term source) => (source as EdgeLabels)?.End ?? (source as Annotations)?.End;

    private Call DeclareOfPast(Variable variable, Bindings bindings)
    {
        var declared = Locality.Declare(variable);
        if (variable.Source is Annotations found)
        {
            var (near, far) = (NodeOf(Locality[found.Origin.Slot], bindings), Locality[found.End.Slot].Variable);
            bindings.Bind(new HistoryGoal(found.Step.What, near, declared, far) { Labels = found.Step.Labels }, far, declared);
        }
        else
        {
            var part = (PartOfAnnotation)variable.Source;
            bindings.Bind(HistoryGoal.Bind(declared, Locality[part.Annotation.Slot].Variable, part.Part), declared);
        }
        return Inner.KeyBy(SortOrder.BreakingTies, new Given(declared));
    }

    /// <summary>The path is one step along any edge, and then the conditions that were pushed into it.</summary>
    private void AddEdge(Given near, Var label, Var far, PathExpression path, Bindings bindings)
    {
        var start = NodeOf(near, bindings);
        var steps = Sequence.PartsOf(path);
        bindings.Bind(new DataGoal(DataKind.Ref, start, label, far) { Labels = ((EdgeStep)steps[0]).Test }, far, label);
        if (steps.Length > 1) bindings.Goals.Add(new PathGoal(new Sequence(steps[1..]), far, draft.Fresh.NextVariable()));
    }

    private (Bindings, Term[]) Group(Block block, Bindings bindings, Term[] order, Var[] context, PredicateGoal? start)
    {
        var keys = block.Variables.FindAll(variable => variable.IsGroupKey);
        Term[] keyValues = [.. keys.Select(key => Locality[key.Slot])];
        var isOrdered = keys is not [] || block.Aggregates.Exists(aggregate => aggregate.Function == "list");
        var share = new Call(Inner.Parts, [
            isOrdered ? new Call(Inner.SortKey, order) : Gathering.NoValues,
            .. keyValues,
            .. block.Aggregates.Select(aggregate => aggregate.Argument),
        ]);

        bindings.Settle();
        var made = TermLowering.Evaluate(bindings, this, keys is [] ? [share] : [share, new Call(Inner.GroupKey, keyValues)]);
        var grouping = new Grouping(keys.Count, [.. block.Aggregates.Select(each => (each.Function, each.IsDistinct))]);
        var groups = Gathering.Reduce(draft, [.. context, .. made[1..]], grouping);
        draft.Rules.Add(groups.ShareOf(made[0], bindings.Goals));

        // With no keys, there is a row even if there is no binding.
        if (keys is [] && context is not []) draft.Rules.Add(groups.GroupsFor(start!));

        var slots = keys.Select(key => key.Slot).Concat(block.Aggregates.Select(aggregate => aggregate.Slot));
        foreach (var (at, slot) in slots.Index()) Locality[slot] = groups.Part(1 + at);

        var rows = new Bindings(draft, groups.Results);
        if (block.Having is { } having) new ConditionLowering(rows, this).Add(having);
        return (rows, [groups.Part(0)]);
    }
}
