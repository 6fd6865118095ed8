using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph.Changes;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>The sites' side of running a program: it feeds a <see cref="Dataflow.Flow"/> with the data of each step.</summary>
internal sealed class FlowWorker(RulePlan plan, Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation)
{
    /// <summary>A step may do this much work, however small the fill was.</summary>
    private const int LeastWork = 1_000_000;

    /// <summary>Values that nothing uses may pile up this far, however few the fill had.</summary>
    private const int LeastSymbolBytes = 64 << 20;

    private Flow? _flow;
    private HashSet<(long Name, long Value)> _named = [];
    private long _mostSymbolBytes = long.MaxValue;

    public Flow Flow => _flow!;

    /// <summary>Gives the ends of a leaf's search in this step.</summary>
    public Func<int, IChangingNodes>? EndsOf { get; init; }

    /// <summary>In this step.</summary>
    public long Work => _flow?.Workspace.Effort.Work ?? 0;

    public long MemoryBytes => Flow.Workspace.Budget.Bytes;

    /// <summary>Null if the request is for someone else.</summary>
    public WorkReply? TryHandle(WorkRequest request)
    {
        try
        {
            return request switch
            {
                BeginFlow begin => Begin(begin),
                AdvanceFlow advance => Advance(advance),
                _ => null,
            };
        }
        catch (WorkBudgetException)
        {
            return request is BeginFlow ? FlowBegun.GivenUp : new FlowAdvanced(0, []) { HasGivenUp = true };
        }
    }

    public void EndStep()
    {
        if (Flow.Step.Data.Change.IsFill)
        {
            Flow.Workspace.Effort.MostWork = LeastWork + (2 * Work);
            _mostSymbolBytes = LeastSymbolBytes + (2 * Flow.Workspace.Symbols.Bytes);
        }
        Flow.EndStep();
    }

    private FlowBegun Begin(BeginFlow request)
    {
        var data = new DataChange(deltasAt(request.Version), isFill: _flow is null);
        if (_flow is null)
        {
            var budget = new QueryBudget(plan.Setting.Limits, cancellation) { IsLasting = plan.Setting.IsLive };
            var workspace = new Workspace(plan.Setting, request.Worker, request.WorkerOfSite, budget);
            _flow = new Flow(plan, workspace, data.After.Layout);
        }
        if (_flow.Workspace.Symbols.Bytes > _mostSymbolBytes) throw new WorkBudgetException();

        Dictionary<string, IChangingNodes> sets = [];
        _flow.BeginStep(data, name => CollectionsMarshal.GetValueRefOrAddDefault(sets, name, out _) ??= NodeSetOf(name, data));
        var named =
            from name in plan.Names.Index()
            from node in NodeNames.Find(data.After, name.Item)
            select new NamedNode(name.Index, node.Bits);
        return new FlowBegun([.. named], _flow.PhaseCount, [.. plan.Leaves.Select(leaf => _flow.PhaseOf(leaf.Predicate))]);
    }

    private IChangingNodes NodeSetOf(string predicate, DataChange data) => predicate switch
    {
        Inputs.Places => new AllStarts(data),
        Inputs.Documents => new AllStarts(data) { HasGraphNodes = false },
        Inputs.GraphNodes => new AllStarts(data) { HasDocuments = false },
        _ when plan.NamedStarts.TryGetValue(predicate, out var named) => new NamedStarts(data, named.Names),
        _ => EndsOf!(plan.Leaves.First(leaf => leaf.Predicate == predicate).Stage),
    };

    private FlowAdvanced Advance(AdvanceFlow request)
    {
        var workspace = Flow.Workspace;
        if (workspace.IsHome && !Flow.Inputs.ContainsKey(Builtins.Named)) GiveNamed(request.Named);

        Flow.TotalSizes = request.TotalSizes;
        Flow.RunTo(request.LastPhase, request.Delivery!.Inbox);
        return new FlowAdvanced(Flow.NextPhase, workspace.IsAlone || workspace.IsLive ? [] : Flow.Sizes)
        {
            Outbox = Flow.Shuffle.Take(),
            Warnings = workspace.Warnings.All,
        };
    }

    private void GiveNamed(NamedNode[] found)
    {
        var (nodes, before) = (found.ToLookup(named => named.Name, named => named.Node), _named);
        var after = _named =
        [
            .. plan.Names.Select(Flow.Workspace.Symbols.Of)
                .SelectMany((name, at) => nodes[at].DefaultIfEmpty(name).Select(value => (name, value))),
        ];
        Flow.Inputs[Builtins.Named] = isAdded => isAdded ? after.Except(before) : before.Except(after);
    }
}
