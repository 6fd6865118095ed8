using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>A predicate whose facts are the ends, or the pairs, that the path engine finds.</summary>
/// <param name="Predicate">Its name.</param>
/// <param name="FirstStage">From here on, the stages decide the search's conditions.</param>
/// <param name="Stage">The search.</param>
/// <param name="HasPairs">Whether a fact has the start as well as the end.</param>
internal sealed record Leaf(string Predicate, int FirstStage, int Stage, bool HasPairs);

/// <summary>The searches that a dataflow leaves to the path engine.</summary>
internal sealed class Leaves(QuerySpec spec)
{
    private readonly Planner _planner = new(spec);
    private readonly List<Leaf> _all = [];

    public IReadOnlyList<Leaf> All => _all;

    public string AddEnds(PathExpression path, NodeSource seeds) =>
        Add(_planner.StageCount, _planner.AddEnds(path.Copy(), seeds), hasPairs: false);

    /// <summary>For a path of which only one end is wanted.</summary>
    public string AddEndsAt(PathExpression path, NodeSource seeds, string name) => Add(
        _planner.StageCount, _planner.AddSearch(path.Copy(), seeds, SearchPurpose.Ends, new NamedNodes([name])), hasPairs: false);

    public string AddPairs(PathExpression path, NodeSource seeds, NodeSource? wantedEnds) =>
        Add(_planner.StageCount, _planner.AddSearch(path.Copy(), seeds, SearchPurpose.Pairs, wantedEnds), hasPairs: true);

    public QueryPlan Finish(PathQuery mentions) =>
        _planner.Finish(mentions) with { Leaves = [.. _all.Select(leaf => leaf.Stage)] };

    private string Add(int firstStage, ReachedNodes ends, bool hasPairs)
    {
        _all.Add(new Leaf($"$stage{ends.Stage + 1}", firstStage, ends.Stage, hasPairs));
        return _all[^1].Predicate;
    }
}
