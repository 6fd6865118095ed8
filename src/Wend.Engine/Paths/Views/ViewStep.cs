using System.Buffers;
using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// One worker's part of taking a view from one version to the next: the plan's stages in order, each fed by the changes of those
/// before.
/// </summary>
internal sealed class ViewStep(QueryPlan plan, ViewState state, DataChange data, Action<int> spend)
{
    private readonly Dictionary<object, IChangingNodes> _starts = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(int Stage, Moment Moment), Successors> _successors = [];
    private readonly NodeDescriber?[] _describers = new NodeDescriber?[2];
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private int _lastBegun = -1;

    public Propagated Run(Propagate request)
    {
        var search = state.Searches[request.Stage];
        var supports = request.Delivery!.Inbox.SelectMany(bucket => Support.AllIn(bucket.Bytes));
        if (TryBegin(request.Stage)) supports = ChangesOf(request.Stage).Concat(supports);

        var outbox = new Outbox(request.Delivery, data.After.Layout);
        var foreign = search.Run(request.Phase, supports, vertex => SuccessorsOf(request.Stage, Moment.After).Of(vertex));
        foreach (var (support, weight) in foreign) support.WriteTo(outbox.ForOwnerOf(support.To.Node), weight);
        return new Propagated(search.Awaits(Phase.Shrink), search.Awaits(Phase.Revive)) { Outbox = outbox.Take() };
    }

    public Propagated Run(JoinTexts request)
    {
        var outbox = new Outbox(request.Delivery!, data.After.Layout);
        List<Weighted<ReachedText>> own = [.. request.Delivery!.Inbox.SelectMany(bucket => ReachedText.AllIn(bucket.Bytes))];
        if (TryBegin(request.Stage))
        {
            foreach (var change in TextChanges((ComparisonStage)plan.Stages[request.Stage]))
            {
                if (data.After.Owns(change.Row.From)) own.Add(change);
                else change.Row.WriteTo(outbox.ForOwnerOf(change.Row.From), change.Weight);
            }
        }
        state.Joins[request.Stage].Apply(own);
        return new Propagated { Outbox = outbox.Take() };
    }

    public Weighted<RowEnd>[] RowChanges()
    {
        var rows = new WeightedRows<RowEnd>();
        List<(Reached Row, Moment Moment)> changes = data.IsFill ? [] : [.. state.Ends[plan.AnswerStage].Changes(data.Documents)];
        changes.Sort((one, other) => (one.Moment, one.Row.Node.Bits).CompareTo((other.Moment, other.Row.Node.Bits)));
        foreach (var ((origin, node), moment) in changes)
        {
            _scratch.ResetWrittenCount();
            DescriberAt(moment).WriteMembers(node, _scratch);
            rows.Add(new RowEnd(origin, Encoding.UTF8.GetString(_scratch.WrittenSpan)), moment == Moment.After ? 1 : -1);
        }
        return rows.ToArray();
    }

    public string?[] NamesOf(long[] origins)
    {
        Dictionary<long, string> inner = [];
        if (SeedsOf(plan.AnswerStage) is NamedStarts named)
        {
            foreach (var moment in (Moment[])[Moment.Before, Moment.After])
            {
                foreach (var node in named.At(moment)) inner[AnswerOrigin(node, moment)] = IdOf(node, moment);
            }
        }
        return Array.ConvertAll(origins, origin => origin < 0
            ? inner.GetValueOrDefault(origin)
            : data.After.Owns(new NodeId(origin)) ? IdOf(new NodeId(origin), Moment.After) : null);
    }

    /// <summary>Whether this is the first request for a stage.</summary>
    private bool TryBegin(int stage)
    {
        Debug.Assert(stage >= _lastBegun, "stages run in order");
        if (stage == _lastBegun) return false;
        _lastBegun = stage;
        return true;
    }

    private Weighted<ReachedText>[] TextChanges(ComparisonStage stage)
    {
        var texts = new WeightedRows<ReachedText>();
        foreach (var search in (int[])[stage.Left, stage.Right])
        {
            foreach (var ((origin, node), moment) in state.Ends[search].Changes(data.Documents))
            {
                if (PathTexts.Of(node, data[moment]!) is not { } text) continue;
                texts.Add(
                    new ReachedText(new NodeId(origin), search == stage.Left, text.Type, text.Text!),
                    moment == Moment.After ? 1 : -1);
            }
        }
        return texts.ToArray();
    }

    private NodeDescriber DescriberAt(Moment moment) => _describers[(int)moment] ??= new NodeDescriber(data[moment]!);

    private string IdOf(NodeId node, Moment moment)
    {
        _scratch.ResetWrittenCount();
        DescriberAt(moment).WriteId(node, _scratch);
        return Encoding.UTF8.GetString(_scratch.WrittenSpan);
    }

    // A row's start is known by its id. Inside a document a node's number does not fix that, so a hash of the id stands in.
    private long AnswerOrigin(NodeId node, Moment moment) =>
        node == Vertex.PlaceOf(node)
            ? node.Bits
            : (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(IdOf(node, moment))) | long.MinValue;

    private IEnumerable<Weighted<Support>> ChangesOf(int stage)
    {
        var search = (SearchStage)plan.Stages[stage];
        Func<NodeId, Moment, long>? originOf = !search.IsExported
            ? null
            : stage == plan.AnswerStage ? AnswerOrigin : (node, _) => node.Bits;
        var flips = data.IsFill || search.DecidedConditions.Count == 0
            ? []
            : search.DecidedConditions.SelectMany(condition => condition.Atoms).SelectMany(atom => TruthOf(atom).Flipped);
        var change = new SearchChange(
            data, search.Automaton, state.Searches[stage], SeedsOf(stage), originOf, moment => SuccessorsOf(stage, moment));
        return change.Supports(flips);
    }

    private IChangingNodes SeedsOf(int stage) => ((SearchStage)plan.Stages[stage]).Seeds switch
    {
        EveryStart => new AllStarts(data),
        NamedNodes named => Named(named, named.Names),
        var source => state[source],
    };

    private IChangingNodes TruthOf(Condition atom) =>
        atom is IsNamed named ? Named(named, [named.Name]) : state[plan.Truths[atom]];

    private IChangingNodes Named(object key, IEnumerable<string> names) =>
        _starts.TryGetValue(key, out var known) ? known : _starts[key] = new NamedStarts(data, names);

    private Successors SuccessorsOf(int stage, Moment moment)
    {
        if (_successors.TryGetValue((stage, moment), out var known)) return known;
        var stepper = Conditions.StepperFor(
            (SearchStage)plan.Stages[stage], data[moment]!, (atom, node) => TruthOf(atom).Has(node, moment));
        return _successors[(stage, moment)] = new Successors(stepper, state.IsWatched[stage], spend);
    }
}
