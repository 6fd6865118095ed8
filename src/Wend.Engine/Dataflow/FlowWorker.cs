using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>The sites' side of running a program: it feeds a <see cref="Dataflow.Flow"/> with the data of each step.</summary>
internal sealed class FlowWorker(
    RulePlan plan, Func<long, SiteDelta[]> deltasAt, bool isLive, Limits limits, CancellationToken cancellation)
{
    /// <summary>
    /// A step may do this much work, and values that nothing uses may pile up this far, however small the fill was.
    /// </summary>
    private const int LeastBudget = 1_000_000;

    private Flow? _flow;
    private HashSet<(long Name, long Value)> _named = [];
    private long _mostSymbols = long.MaxValue;

    public Flow Flow => _flow!;

    public bool IsFill { get; private set; }

    /// <summary>In this step.</summary>
    public long Work => _flow?.Effort.Work ?? 0;

    /// <summary>Null if the request is for someone else.</summary>
    public WorkReply? TryHandle(WorkRequest request)
    {
        try
        {
            return request switch
            {
                BeginRules begin => Begin(begin),
                AdvanceRules advance => Advance(advance),
                _ => null,
            };
        }
        catch (WorkBudgetException)
        {
            return request is BeginRules ? new RulesBegun([], 0, IsOverBudget: true) : new RulesAdvanced([], IsOverBudget: true);
        }
    }

    public void EndStep()
    {
        if (IsFill) (Flow.Effort.MostWork, _mostSymbols) = (LeastBudget + Work, LeastBudget + (2L * Flow.Symbols.Count));
        Flow.EndStep();
    }

    private RulesBegun Begin(BeginRules request)
    {
        var data = new DataChange(deltasAt(request.Version), IsFill = _flow is null);
        _flow ??= new Flow(plan, request, data.After.Layout, isLive, limits, new QueryBudget(limits, cancellation));
        if (_flow.Symbols.Count > _mostSymbols) throw new WorkBudgetException();

        var documents = data.Documents.Concat(data.Links.Select(link => link.Target))
            .Select(source => NodeId.InDocument(source, 0));
        _flow.BeginStep(data.After, [.. documents.Concat(data.Edges.Select(edge => edge.Node)).Distinct()]);

        var starts = new AllStarts(data);
        IEnumerable<NodeId> Places(bool isAdded) =>
            IsFill ? (isAdded ? starts.Flipped : []) : starts.Flipped.Where(place => starts.Has(place, Moment.After) == isAdded);
        _flow.Inputs[Inputs.Places] = isAdded => Places(isAdded).Select(place => (place.Bits, 0L));
        _flow.Inputs[Inputs.Documents] = isAdded =>
            Places(isAdded).Where(place => !place.IsGraphNode).Select(place => (place.Bits, 0L));
        _flow.Inputs[Inputs.GraphNodes] = isAdded =>
            Places(isAdded).Where(place => place.IsGraphNode).Select(place => (place.Bits, 0L));
        var named =
            from name in plan.Names.Index()
            from node in NodeNames.Find(data.After, name.Item)
            select new NamedNode(name.Index, node.Bits);
        return new RulesBegun([.. named], _flow.PhaseCount);
    }

    private RulesAdvanced Advance(AdvanceRules request)
    {
        if (request.FirstPhase == 0 && Flow.Mail.IsHome && !Flow.Inputs.ContainsKey(Builtins.Named)) GiveNamed(request.Named);
        for (var phase = 0; phase < request.PhaseCount; phase++) Flow.Run(request.FirstPhase + phase, request.Inbox);
        return new RulesAdvanced(Flow.Mail.Take());
    }

    private void GiveNamed(NamedNode[] found)
    {
        var (nodes, before) = (found.ToLookup(named => named.Name, named => named.Node), _named);
        var after = _named =
        [
            .. plan.Names.Select(Flow.Symbols.Of)
                .SelectMany((name, at) => nodes[at].DefaultIfEmpty(name).Select(value => (name, value))),
        ];
        Flow.Inputs[Builtins.Named] = isAdded => isAdded ? after.Except(before) : before.Except(after);
    }
}
