using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Paths.Planning;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Hands paths to the path engine, which has the indexes, searches from many starts at once, and finds pairs without repeating
/// what their ways share.
/// </summary>
internal sealed class Searches(Leaves leaves, Draft draft)
{
    private static readonly PathExpression AnyDepth = new Repeat(EdgeStep.AnyChild, 0, null);

    private readonly PlanSetting _setting = draft.Setting;

    /// <summary>A view's searches all run before its rules, so they can start only from names, or from everything.</summary>
    public bool CanStartFromRules => _setting is { MaySearch: true, IsLive: false };

    /// <summary>Takes over a path from the query's starts, from names or from every node, if that pays.</summary>
    /// <returns>False if the path is still to be followed, though perhaps from fewer nodes.</returns>
    public bool TryFromStarts(PathGoal goal, PartBody body)
    {
        if (!_setting.MaySearch) return false;

        var (shape, carries) = (draft.ShapeOf(goal.Path), body.CarriesPast(goal));
        var (path, goesDown) = (WithLaterTests(goal, body), shape is { StaysInPlace: true, Funnels: false });
        if (AllStartsOf(goal, body) is not null)
        {
            if (!CanStartFromRules || !goesDown || Sequence.PartsOf(path) is not [EdgeStep { Backward: false }, ..]) return false;

            // Every node that has a child is at some depth below a document, which an index can answer for.
            var (below, node) = carries ? (new TestStep(new Reaches(path)), goal.From) : (path, goal.To);
            body.Done = [Ends(AnyDepth.Then(below), new EveryStart(), node)];
            return !carries;
        }

        if (carries || SourceOf(goal, body) is not { } source) return false;

        if (source is NamedNodes && !_setting.IsLive && NameOf(goal.To, body) is { } name)
        {
            body.Done = [new PredicateGoal(leaves.AddEndsAt(path, source, name), goal.To)];
            return true;
        }

        // A view that reads each changed document holds nothing, and plain steps are quicker without the sets of a search.
        var isScanned = source is EveryStart && goesDown && (_setting.IsLive || draft.ShapeOf(path).IsChain);
        if (!isScanned) body.Done = [Ends(path, source, goal.To)];
        return !isScanned;
    }

    /// <summary>The source for a path's starts if the body so far says only that they are nodes.</summary>
    public static NodeSource? AllStartsOf(PathGoal goal, PartBody body) =>
        body.Done is [PredicateGoal { Predicate: Inputs.Places }, DataGoal { Kind: DataKind.Within } all]
        && all.Arguments[1] == goal.From && goal.To != goal.From
            ? new PossibleStarts(goal.Path)
            : null;

    /// <summary>For a path after which only its ends are needed.</summary>
    public void AddEnds(PathGoal goal, PartBody body)
    {
        var seeds = AllStartsOf(goal, body) is null ? body.Projection("seeds", (Var)goal.From, goal) : null;
        var ends = Ends(goal.Path, SourceOf(seeds, goal), goal.To);
        AddNeeds(ends, seeds);
        body.Done = [ends];
    }

    /// <param name="goal">The path.</param>
    /// <param name="seeds">An atom for its starts, or null if they are all nodes.</param>
    /// <param name="wanted">An atom for the only ends that count, if not all do.</param>
    /// <param name="body">Takes the atom for the pairs.</param>
    public void AddPairs(PathGoal goal, PredicateGoal? seeds, PredicateGoal? wanted, PartBody body)
    {
        var name = leaves.AddPairs(goal.Path, SourceOf(seeds, goal), wanted is null ? null : Provided(wanted));
        var pairs = new PredicateGoal(name, goal.Arguments);
        AddNeeds(pairs, seeds, wanted);

        // Each pair has one of the seeds as its start, so there is nothing to join with if those are all that is bound.
        var isWhole = body.Carried(goal.To.Variables).All(goal.From.Equals) && goal.From != goal.To;
        body.Done = isWhole ? [pairs] : [.. body.Done, pairs];
    }

    /// <summary>The name that a later subgoal gives to a node, if one does.</summary>
    private static string? NameOf(Expression node, PartBody body) => body.Later.OfType<PredicateGoal>()
        .Where(atom => atom is { Predicate: Builtins.Named, IsNegated: false } && atom.Arguments[1] == node)
        .Select(atom => ((Fixed)atom.Arguments[0]).Value.Text).FirstOrDefault();

    // A later test of the end can be made in the search as well, where an index may answer it.
    private PathExpression WithLaterTests(PathGoal goal, PartBody body)
    {
        TestStep? TestOf(Expression node) => body.Later.OfType<DataGoal>()
            .Where(data => data is { Kind: DataKind.Val, Arguments: [var subject, Fixed] } && subject == node)
            .Select(data => new TestStep(new ComparesText(Comparison.Equal, ((Fixed)data.Arguments[1]).Value.Text)))
            .FirstOrDefault();
        var below =
            from later in body.Later.OfType<PathGoal>()
            where later.From == goal.To && draft.ShapeOf(later.Path).IsChain
            let test = TestOf(later.To)
            where test is not null
            select new TestStep(new Reaches(later.Path.Then(test)));
        return below.Prepend(TestOf(goal.To)).OfType<TestStep>().Aggregate(goal.Path, (path, test) => path.Then(test));
    }

    private NodeSource? SourceOf(PathGoal goal, PartBody body) => body.Done switch
    {
        [PredicateGoal { IsNegated: false, Arguments: [.., var start] } atom] when start == goal.From => atom.Predicate switch
        {
            Inputs.Places => new EveryStart(),
            Inputs.Documents when !_setting.FollowsGraphEdges && Sequence.PartsOf(goal.Path) is [EdgeStep, ..]
                && _setting.Spec.DerivedLabels.IsEmpty => new EveryStart(),
            Builtins.Named => new NamedNodes([((Fixed)atom.Arguments[0]).Value.Text]),
            _ => draft.NamedStarts.GetValueOrDefault(atom.Predicate),
        },
        _ => null,
    };

    private NodeSource SourceOf(PredicateGoal? seeds, PathGoal goal) =>
        seeds is null ? new PossibleStarts(goal.Path) : Provided(seeds);

    private ProvidedNodes Provided(PredicateGoal nodes)
    {
        draft.Distributions[nodes.Predicate] = new Distribution.WithNode(0);
        return new ProvidedNodes(nodes.Predicate);
    }

    private PredicateGoal Ends(PathExpression path, NodeSource seeds, Expression end) => new(leaves.AddEnds(path, seeds), end);

    private void AddNeeds(PredicateGoal leaf, params PredicateGoal?[] needs) =>
        draft.Rules.Add(new Rule(leaf, [.. needs.OfType<PredicateGoal>()]) { Kind = RuleKind.Given });
}
