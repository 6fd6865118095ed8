using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Schemas;
using Wend.Schemas.Checks;
using Row = System.Action<System.Buffers.IBufferWriter<byte>>;

namespace Wend.Schemas.Graphs;

internal sealed record NarrowClasses : WorkRequest<ClassesNarrowed>;

internal sealed record ClassesNarrowed(bool[] HasStart) : WorkReply;

/// <summary>
/// Checks data against a graph schema, or gives each node's classes. The starts, or else all documents, must be in a root class.
/// A graph has no root, so with no starts each of its nodes must be in some class.
/// </summary>
internal sealed class ConformanceProgram(QuerySpec spec, GraphSchema schema, bool classifies)
    : PagedProgram(
        spec,
        "a graph schema: each document at its site, and graph nodes in rounds",
        classifies ? ["node", "classes"] : Violations.Columns)
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        var view = new GraphView(partitions);
        return new Worker(
            Spec, schema, view, new Typing(schema, view, Spec.Limits, new QueryBudget(Spec.Limits, cancellation)), classifies);
    }

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        var replies = await run.Team.ExchangeAsync(new NarrowClasses());
        if (Spec.From.Where((_, at) => !replies.Any(reply => reply!.HasStart[at])).FirstOrDefault() is { } absent)
        {
            throw ProblemException.BadInput(NodeNames.WarningOfAbsent(absent));
        }

        await foreach (var page in new MergedRows(run.Team, long.MaxValue).PagesAsync()) yield return page;
    }

    private sealed class Worker(QuerySpec spec, GraphSchema schema, GraphView view, Typing typing, bool classifies) : IWorker
    {
        private readonly Conformance _conformance = new(schema, typing);
        private readonly NodeDescriber _describer = new(view);
        private readonly List<NodeId>[] _named = [.. spec.From.Select(name => NodeNames.Find(view, name))];
        private AnswerRows? _pages;

        public WorkReply Handle(WorkRequest request)
        {
            WorkReply reply = request is NarrowClasses
                ? Narrow(request.Delivery!)
                : (_pages ??= Pages()).Next(((NextRows)request).MostRows);
            return reply with { VisitCount = typing.VisitCount };
        }

        private ClassesNarrowed Narrow(Delivery delivery) =>
            new(Array.ConvertAll(_named, nodes => nodes.Count > 0)) { Outbox = typing.Narrow(delivery) };

        private AnswerRows Pages()
        {
            var starts = _named is []
                ? view.Partitions.SelectMany(StageResults.StartsIn)
                : _named.SelectMany(nodes => nodes).Distinct();
            var bySource = starts.Where(node => !node.IsGraphNode && !view.DocumentOf(node).Content.IsBare)
                .ToLookup(node => node.Source);
            var inDocuments = NodeRows.ByName(bySource.Select(group => group.Key), view, source => classifies
                ? bySource[source].SelectMany(ClassesFrom)
                : Violations.RowsOf(source, bySource[source].SelectMany(start => _conformance.FaultsOf(start, schema.Roots))
                    .Select(fault => new Fault(fault.Node.Index, fault.Reason)), _describer));
            var inGraph = starts.Where(node => node.IsGraphNode).SelectMany(RowsOf, (_, row) => (AnswerRows.AfterAllNames, row));
            return new AnswerRows(inDocuments.Concat(inGraph));
        }

        private IEnumerable<Row> RowsOf(NodeId node)
        {
            var classes = typing.Sets[typing.SetOf(node)][1..];
            if (classifies) return [RowOf(node, classes)];
            if (_named is not [])
            {
                return _conformance.FaultsOf(node, schema.Roots).Distinct()
                    .Select(fault => Violations.RowOf(node, fault.Reason, _describer));
            }
            if (classes is not []) return [];
            var own = Enumerable.Range(0, schema.Classes.Length).Skip(GraphSchema.BuiltIn.Length);
            var strange = typing.Edges.From(node).Select(edge => edge.Label).Where(label => schema.TargetsOf(own, label) is [])
                .Select(label => label.Shown).Min(StringComparer.Ordinal);
            return [Violations.RowOf(node, strange is null
                ? "it is in no class, for its own edges or for those of a node that it reaches"
                : $"no class permits {strange}", _describer)];
        }

        private IEnumerable<Row> ClassesFrom(NodeId root)
        {
            var (classes, document) = (_conformance.ClassesFrom(root), view.DocumentOf(root).Content);
            return Enumerable.Range(root.Index, document.Ends[root.Index] - root.Index).Where(document.IsInData)
                .Select(index => NodeId.InDocument(root.Source, index)).Select(node => RowOf(node, classes[node].Order()));
        }

        private Row RowOf(NodeId node, IEnumerable<int> classes) => row => row.WriteObject(
            [
                ("node", () => _describer.WriteId(node, row)),
                ("classes", () => row.WriteList(classes, member => row.WriteString(schema.Classes[member].Name))),
            ]);
    }
}
