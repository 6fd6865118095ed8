using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>Finds the nodes along an axis that pass a <see cref="NodeFilter"/>. They are valid until its next call.</summary>
internal interface IAxisWalker
{
    /// <summary>
    /// In document order, at least the <paramref name="most"/> nearest, and never one without all that are nearer.
    /// </summary>
    ReadOnlySpan<int> From(int ordinal, int most);

    /// <summary>In document order, all that some of the nodes lead to, in time that is linear in the document.</summary>
    ReadOnlySpan<int> FromAll(ReadOnlySpan<int> ordinals);
}

/// <summary>
/// One step with its predicates. Those before the first positional one are tests of a node alone, which the walker makes as it
/// goes.
/// </summary>
internal sealed class BoundStep
{
    private readonly Evaluation _evaluation;
    private readonly IAxisWalker _walker;
    private readonly PositionalPredicates? _positional;
    private readonly List<int> _found = [];
    private readonly int _most;

    public BoundStep(LocationStep step, Operands operands, NodesWanted wanted)
    {
        _evaluation = operands.Evaluation;
        XPathTerm[] conditions = [.. step.Predicates.TakeWhile(predicate => !FocusUse.IsPositional(predicate))];
        var filter = new NodeFilter(step, Array.ConvertAll(conditions, operands.InPredicate.Truth), _evaluation)
        {
            // The nodes of one name are found sooner by their label.
            Needle = step.IsNamedInFull ? null : Needle.Of(step, conditions),
        };
        _walker = step.Axis switch
        {
            Axis.FollowingSibling or Axis.PrecedingSibling => new SiblingWalker(step.IsReverse, filter, _evaluation),
            Axis.Following or Axis.Preceding => new DocumentOrderWalker(step.IsReverse, filter, _evaluation),
            Axis.Self or Axis.Parent or Axis.Ancestor or Axis.AncestorOrSelf => new UpwardWalker(step.Axis, filter, _evaluation),
            _ => new DownwardWalker(step.Axis, filter, _evaluation),
        };
        if (conditions.Length < step.Predicates.Count)
        {
            _positional = new PositionalPredicates([.. step.Predicates.Skip(conditions.Length)], step.IsReverse, operands);
        }
        var isNearestEnough = wanted == NodesWanted.Any || (wanted == NodesWanted.First && !step.IsReverse);
        _most = _positional?.MostNeeded ?? (isNearestEnough ? 1 : int.MaxValue);
    }

    public ReadOnlySpan<int> From(ReadOnlySpan<int> ordinals)
    {
        _evaluation.Budget.CheckCancelled();
        if (_positional is null) return ordinals is [var only] ? _walker.From(only, _most) : _walker.FromAll(ordinals);
        if (ordinals.Length == 1) return _positional.Choose(_walker.From(ordinals[0], _most));

        _found.Clear();
        foreach (var ordinal in ordinals)
        {
            _evaluation.Budget.CheckCancelled();
            var chosen = _positional.Choose(_walker.From(ordinal, _most));
            if (chosen is [var one]) _found.Add(one);
            else _found.AddRange(chosen);

            // Sideways, many nodes lead to the same ones.
            if (_found.Count > 4L * _evaluation.Document.Count) _evaluation.InOrder(_found);
        }
        return _evaluation.InOrder(_found);
    }
}
