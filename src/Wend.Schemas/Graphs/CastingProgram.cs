using Wend.Engine.Lowering.Programs;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Graphs;

/// <summary>
/// A query with a schema. The classes of all graph nodes are settled first, and a document's when a cast comes to it.
/// </summary>
internal sealed class CastingProgram(IQueryProgram inner, GraphSchema schema) : ExtendingProgram(inner)
{
    protected override IExtender NewExtender(Partition[] partitions, CancellationToken cancellation)
    {
        var budget = new QueryBudget(Spec.Limits, cancellation);
        return new Extender(partitions, new Typing(schema, new GraphView(partitions), Spec.Limits, budget), budget);
    }

    protected override Task ExtendAsync(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        team.ExchangeAsync(new NarrowClasses());

    private sealed class Extender(Partition[] partitions, Typing typing, QueryBudget budget) : IExtender
    {
        private readonly Dictionary<int, int[]> _setsBySource = [];

        // A search may run on several cores.
        private readonly Lock _gate = new();

        public WorkReply Handle(WorkRequest request) => new ClassesNarrowed([]) { Outbox = typing.Narrow(request.Delivery!) };

        public Extension Finish() =>
            new(Array.ConvertAll(partitions, site => site with { Additions = site.Additions with { IsInClass = IsInClass } }));

        private bool IsInClass(NodeId node, Document? document, int number)
        {
            lock (_gate)
            {
                var set = document is null ? typing.SetOf(node) : SetsOf(node.Source, document)[node.Index];
                return typing.Sets.Has(set, number);
            }
        }

        private int[] SetsOf(int source, Document document)
        {
            if (_setsBySource.TryGetValue(source, out var known)) return known;
            budget.Charge((long)sizeof(int) * document.Count);
            return _setsBySource[source] = typing.SetsOf(document);
        }
    }
}
