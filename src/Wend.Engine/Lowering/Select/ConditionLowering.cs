using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Outputs;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Select;

/// <summary>Adds the conditions of a block to its bindings: as joins where it can, and otherwise as tests.</summary>
internal sealed class ConditionLowering(Bindings bindings, SelectLowering select)
{
    private readonly TermLocality _locality = select.Locality;
    private readonly FreshNames _fresh = select.Draft.Fresh;

    /// <summary>Whether it can be added without settling the bindings, which may still lack some of their joins.</summary>
    public bool IsCheap(Term condition) => _locality.IsLocal(condition)
        || (IsJoin(condition) && condition.Parts.All(side => side is PathTerm || _locality.IsLocal(side)));

    public void Add(Term condition)
    {
        var count = bindings.Variables.Count;
        var (test, isNegated) =
            condition is Call { Name: "not", Arguments: [var negated] } ? (negated, true) : (condition, false);
        var sought = test is Call { Name: "exists", Arguments: [Selection or PathTerm] } ? test.Parts.Single() : test as PathTerm;
        if (sought is not null && !_locality.IsLocal(sought))
        {
            var found = new Subqueries(bindings, select).Found(sought);
            bindings.Goals.Add(found with { IsNegated = isNegated });
        }
        else if (IsJoin(condition))
        {
            AddJoin((Call)condition);
        }
        else
        {
            var lowered = TermLowering.Lower(bindings, select, condition)[0];
            bindings.Goals.Add(new Check(Formula.Of(lowered)));
        }
        bindings.Variables.RemoveRange(count, bindings.Variables.Count - count);
        bindings.SettleIfLong();
    }

    private bool IsJoin(Term condition)
    {
        if (condition is not Call { Name: "=" or "is", Arguments: [var left, var right] }) return false;

        bool Varies(Term side) => side is Call { Name: "," } || _locality.InputsOf(side) is not [];
        var isAtOneNode = _locality.InputsOf(condition).Length <= 1 && _locality.IsLocal(condition);
        return Varies(left) && Varies(right) && (!isAtOneNode || condition.Parts.Any(side => side is Call { Name: "," }));
    }

    // Each side binds one variable to each of its keys, which makes a join of what would be a test of a product.
    private void AddJoin(Call equality)
    {
        var isOfNodes = equality.Name == "is";
        bool IsFollowed(Term side) =>
            side is PathTerm && !_locality.Known.ContainsKey(side) && (isOfNodes || !_locality.IsLocal(side));
        Term Listed(Term side) => IsFollowed(side) ? Gathering.NoValues : isOfNodes ? side : new Call(Inner.Stripped, side);

        var lists = TermLowering.Lower(bindings, select, equality.Arguments.Select(Listed));
        Term[] values =
            [.. equality.Arguments.Zip(lists, (side, list) => IsFollowed(side) ? EachEnd((PathTerm)side) : Each(list))];
        var key = _fresh.NextVariable();
        bindings.Goals.AddRange(values.Select(value => new Let(key, Formula.Of(value, isOfNodes ? Gives.Node : Gives.Hash))));
        bindings.Goals.Add(new Check(Formula.Of(new Call(equality.Name, values))));

        Term EachEnd(PathTerm path)
        {
            var end = _locality.NewNode();
            select.AddPath(path, end, bindings);
            Term own = new Nodes(PathExpression.Empty) { Wanted = path.Wanted };
            return TermLowering.Lower(bindings, select, new AboutNode(end, isOfNodes ? own : new Call(Inner.Stripped, own)))[0];
        }
    }

    private Given Each(Term list)
    {
        var item = _fresh.NextVariable();
        bindings.Goals.Add(new EachGoal(item, _fresh.NextVariable(), Formula.Of(list)));
        return new Given(item);
    }
}
