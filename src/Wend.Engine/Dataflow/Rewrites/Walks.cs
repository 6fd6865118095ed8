using System.Diagnostics;
using Wend.Engine.Dataflow.Plans;
using Wend.Graph;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Follows paths within the dataflow. One that can leave its worker becomes a loop over its steps, which carries along the
/// variables that are still needed.
/// </summary>
internal sealed class Walks(Draft draft)
{
    private static readonly Fixed Start = Fixed.Of(0);
    private static readonly Fixed End = Fixed.Of(PathWalk.End);

    private long _moveCount;

    public void Add(PathGoal path, PartBody body)
    {
        var (walk, shape) = (Compile(path), draft.ShapeOf(path.Path));
        if (body.Done is [.., DataGoal { Kind: DataKind.Within } all] && all.Arguments[1] == path.From)
        {
            body.Done[^1] = new WalkGoal(walk, all.Kind, all.Arguments);
        }

        if (walk.IsOneHop && !shape.StaysInPlace)
        {
            body.Done.Add(new WalkGoal(walk, DataKind.Step, path.From, Start, path.To, End));
        }
        else if (shape.IsLocal)
        {
            body.Done.Add(new WalkGoal(walk, DataKind.Reach, path.Arguments) { StaysInPlace = shape.StaysInPlace });
        }
        else
        {
            AddLoop(path, walk, body);
        }
    }

    /// <summary>For a path that funnels. If it does so twice, it is followed only once from where its starts meet.</summary>
    public void AddFunnel(PathGoal path, PartBody body)
    {
        var shape = draft.ShapeOf(path.Path);
        if (shape is not { Repeats: false, Halves: var (before, after) } || !draft.ShapeOf(after).Funnels)
        {
            Add(path, body);
            return;
        }

        var (middle, end) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariable());
        var (rest, restAtom) = (path with { Path = after, Arguments = [middle, end] }, draft.NewAtom("rest", middle, end));
        var joined = restAtom with { Arguments = [middle, path.To] };
        body.Later.Insert(0, joined);
        Add(path with { Path = before, Arguments = [path.From, middle] }, body);

        var own = new PartBody(new Rule(restAtom), draft) { Done = [body.Projection("met", middle, joined)] };
        Add(rest, own);
        body.AddRule(restAtom, own.Done);
    }

    private PathWalk Compile(PathGoal path)
    {
        var walk = new PathWalk(path.Path, path.DerivedLabels, draft.Setting.Limits);
        draft.Setting.Limits.Check(Limit.AutomatonSize, _moveCount += walk.Automaton.MoveCount);
        return walk;
    }

    private void AddLoop(PathGoal path, PathWalk walk, PartBody body)
    {
        var (name, carried) = (draft.Fresh.NextPredicate("walk"), body.Carried(path.To.Variables));
        var (node, position) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariable());
        var (next, nextPosition) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariable());
        PredicateGoal At(Expression where, Expression state) => new(name, [.. carried, where, state]);
        draft.Distributions[name] = new Distribution.WithNode(carried.Length);

        var firstStep = new WalkGoal(walk, DataKind.Step, path.From, Start, next, nextPosition);
        body.AddRule(At(next, nextPosition), [.. body.Done, firstStep]);
        body.AddRule(
            At(next, nextPosition),
            At(node, position),
            new Check(new Applied(Builtins.Not, new Applied(Builtins.Same, position, End))),
            new WalkGoal(walk, DataKind.Step, node, position, next, nextPosition));
        foreach (var (pause, move) in walk.Pauses)
        {
            var (goal, to) = move.Step switch
            {
                DerivedStep edge =>
                    (new PredicateGoal(path.Needs[edge.Label], edge.Backward ? [next, node] : [node, next]), next),
                TestStep { Condition: var test } =>
                    (new PredicateGoal(path.Needs[test.PathAtoms.Single()], node) { IsNegated = test is Not }, node),
                _ => throw new UnreachableException(),
            };
            body.AddRule(At(to, Fixed.Of(move.Target)), At(node, Fixed.Of(pause)), goal);
        }
        body.Done = [At(path.To, End)];
    }
}
