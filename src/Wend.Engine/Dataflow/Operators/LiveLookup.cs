using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// A <see cref="Lookup"/> in a view. All that it asks depends on one <b>place</b>: a document, a graph node or a name. It holds
/// the bindings that have come to it by their place, and no answers: when a place changes, it asks both versions.
/// </summary>
internal sealed class LiveLookup(Lookup lookup, Columns carried, CurrentStep step, QueryBudget budget)
    : Operator, IStepped, IStepBound
{
    // A row is the place, the binding, and its rank.
    private readonly KeyedRows _held = new(1, carried.Count + 2, budget);
    private readonly long[] _row = new long[carried.Count + 2];
    private readonly Dictionary<(long, long), AnswerChange> _changes = [];
    private Progress _progress;

    /// <summary>Which answers the held bindings at a changed place have been passed on with.</summary>
    private enum Progress
    {
        Before,
        WithoutGone,
        After,
    }

    public bool IsStirred => Changed.Any(place => _held.First([place]) != KeyedRows.None);

    private bool AsksForNames => lookup.Goal.Kind == DataKind.Named;

    private HashSet<long> Changed => AsksForNames ? step.Data.ChangedNames : step.Data.ChangedPlaces;

    public override void Push(long rank, long weight)
    {
        var place = PlaceOf(lookup.Input.First);
        if (place is not null) Hold(place.Value, rank, weight);
        if (place is null || _progress == Progress.After || !Changed.Contains(place.Value))
        {
            lookup.Push(rank, weight);
            return;
        }

        var change = ChangeOfInput();
        foreach (var answer in change.Kept) lookup.Emit(answer, rank, weight);
        if (_progress != Progress.Before) return;
        foreach (var answer in change.Gone) lookup.Emit(answer, rank, weight);
    }

    public void Apply(bool isAdding)
    {
        _progress = isAdding ? Progress.After : Progress.WithoutGone;
        foreach (var place in Changed)
        {
            for (var row = _held.First([place]); row != KeyedRows.None; row = _held.Next(row))
            {
                carried.Load(_held[row][1..]);
                var (change, rank, weight) = (ChangeOfInput(), _held[row][^1], _held.WeightOf(row));
                var (answers, signed) = isAdding ? (change.Come, weight) : (change.Gone, -weight);
                foreach (var answer in answers) lookup.Emit(answer, rank, signed);
            }
        }
    }

    public void EndStep()
    {
        _progress = Progress.Before;
        _changes.Clear();
        _changes.TrimExcess();
    }

    /// <summary>Null if the answers never change: those about a plain value, and all but the edges of a graph node.</summary>
    private long? PlaceOf(long input)
    {
        if (AsksForNames) return input;
        if (!Symbols.IsNode(input)) return null;

        var node = new NodeId(input);
        return node.IsGraphNode && !lookup.Goal.GivesSeveral ? null : Vertex.PlaceOf(node).Bits;
    }

    private void Hold(long place, long rank, long weight)
    {
        (_row[0], _row[^1]) = (place, rank);
        carried.CopyTo(_row.AsSpan(1));
        _held.Add(_row, weight);
    }

    private AnswerChange ChangeOfInput()
    {
        if (_changes.TryGetValue(lookup.Input, out var known)) return known;

        var change = new AnswerChange([], [], []);
        var unmatched = lookup.Ask(step.Data.Before!).CountBy(answer => answer).ToDictionary();
        foreach (var answer in lookup.Ask(step.Data.After))
        {
            ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(unmatched, answer, out _);
            (count > 0 ? change.Kept : change.Come).Add(answer);
            count--;
        }
        change.Gone.AddRange(unmatched.SelectMany(answer => Enumerable.Repeat(answer.Key, Math.Max(0, answer.Value))));
        return _changes[lookup.Input] = change;
    }

    private sealed record AnswerChange(List<(long, long)> Kept, List<(long, long)> Gone, List<(long, long)> Come);
}
