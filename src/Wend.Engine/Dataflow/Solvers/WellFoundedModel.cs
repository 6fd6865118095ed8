using System.Runtime.InteropServices;
using Wend.Engine.Paths.Product;
using Wend.Graph.Budgets;

namespace Wend.Engine.Dataflow.Solvers;

internal enum Truth : byte
{
    Undecided,
    True,
    False,
}

/// <summary>
/// The well-founded model of ground rules over numbered atoms. An atom is true once a rule's literals all are, and false once
/// each of its rules has a false literal. Atoms that could only support each other are false too. What is left is undecided.
/// </summary>
/// <remarks>This is the alternating fixpoint, but a chain of exceptions takes linear time, and not a round for each.</remarks>
internal sealed class WellFoundedModel
{
    private const int Refuted = -1;

    private readonly List<int> _heads = [];

    // By rule, how many of its literals are not yet true. A rule with a false one has Refuted.
    private readonly List<int> _openCounts = [];
    private readonly List<(int From, int To)> _positiveUses = [];
    private readonly List<(int From, int To)> _negativeUses = [];
    private readonly Queue<int> _decided = [];
    private Truth[] _truths = [];
    private int[] _ruleCounts = [];

    /// <param name="head">The atom that it gives.</param>
    /// <param name="positive">The atoms that must be true.</param>
    /// <param name="negative">Those that must be false.</param>
    /// <param name="isDoubtful">Whether it also rests on something else, which is undecided.</param>
    public void AddRule(int head, List<int> positive, List<int> negative, bool isDoubtful)
    {
        foreach (var atom in positive) _positiveUses.Add((atom, _heads.Count));
        foreach (var atom in negative) _negativeUses.Add((atom, _heads.Count));
        _heads.Add(head);
        _openCounts.Add(positive.Count + negative.Count + (isDoubtful ? 1 : 0));
    }

    public Truth[] Solve(int atomCount)
    {
        (_truths, _ruleCounts) = (new Truth[atomCount], new int[atomCount]);
        var positive = Digraph.Of(Math.Max(atomCount, _heads.Count), CollectionsMarshal.AsSpan(_positiveUses));
        var negative = Digraph.Of(Math.Max(atomCount, _heads.Count), CollectionsMarshal.AsSpan(_negativeUses));
        foreach (var (rule, head) in _heads.Index())
        {
            _ruleCounts[head]++;
            if (_openCounts[rule] == 0) Decide(head, Truth.True);
        }
        do
        {
            while (_decided.TryDequeue(out var atom))
            {
                Budget.Checkpoint();
                var isTrue = _truths[atom] == Truth.True;
                foreach (var rule in positive.Successors(atom)) Settle(rule, isLiteralTrue: isTrue);
                foreach (var rule in negative.Successors(atom)) Settle(rule, isLiteralTrue: !isTrue);
            }
            DropUnfounded(positive);
        }
        while (_decided.Count > 0);
        return _truths;
    }

    private void Decide(int atom, Truth truth)
    {
        if (_truths[atom] != Truth.Undecided) return;
        _truths[atom] = truth;
        _decided.Enqueue(atom);
    }

    private void Settle(int rule, bool isLiteralTrue)
    {
        if (_openCounts[rule] == Refuted) return;
        _openCounts[rule] = isLiteralTrue ? _openCounts[rule] - 1 : Refuted;
        if (_openCounts[rule] == 0) Decide(_heads[rule], Truth.True);
        else if (!isLiteralTrue && --_ruleCounts[_heads[rule]] == 0) Decide(_heads[rule], Truth.False);
    }

    /// <summary>Makes false each atom that the remaining rules cannot derive, even if all their negations hold.</summary>
    private void DropUnfounded(Digraph positive)
    {
        var (missingCounts, isFounded) = (new int[_heads.Count], new bool[_truths.Length]);
        foreach (var (atom, rule) in _positiveUses) missingCounts[rule] += _truths[atom] == Truth.Undecided ? 1 : 0;

        Stack<int> ready = new(Enumerable.Range(0, _heads.Count).Where(rule => missingCounts[rule] == 0));
        while (ready.TryPop(out var rule))
        {
            Budget.Checkpoint();
            var head = _heads[rule];
            if (_openCounts[rule] == Refuted || isFounded[head] || _truths[head] != Truth.Undecided) continue;
            isFounded[head] = true;
            foreach (var user in positive.Successors(head))
            {
                if (--missingCounts[user] == 0) ready.Push(user);
            }
        }
        foreach (var atom in Enumerable.Range(0, _truths.Length).Where(atom => !isFounded[atom])) Decide(atom, Truth.False);
    }
}
