using System.Text;
using Wend.Engine.Dataflow.Solvers;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Schemas.Checks;

namespace Wend.Schemas.Types;

/// <summary>A graph schema with a class for each type of a <see cref="TypeGraph"/>, which requires that type's edges.</summary>
internal sealed class TypesProgram(QuerySpec spec)
    : PagedProgram(spec, "each site lists its objects that are not alike, and the coordinator divides them into types", "text")
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(new GraphView(partitions), Spec.Limits, new QueryBudget(Spec.Limits, cancellation));

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        var parts = await run.Team.AskAllAsync(new ListSkeleton());
        NodeId[] objects = [.. parts.SelectMany(part => Packing.Unpack<NodeId>(part.Objects).ToArray())];
        objects = [.. objects.OrderBy(await NodeOrder.AmongAsync(objects, run.Team))];
        var vertexOf = objects.Index().ToDictionary(node => node.Item, node => node.Index + 1);

        string[] labels = [.. parts.SelectMany(part => part.Labels).Distinct().Order(StringComparer.Ordinal)];
        var edges = (
            from part in parts
            from edge in Packing.Unpack<SkeletonEdge>(part.Edges).ToArray()
            let label = Array.BinarySearch(labels, part.Labels[edge.Label], StringComparer.Ordinal)
            where vertexOf.ContainsKey(edge.From)
            let end = vertexOf.GetValueOrDefault(edge.To, TypeGraph.Values)
            select (Edge: new LabelledEdge(vertexOf[edge.From], label, end), edge.Kind)).ToList();
        var budget = new QueryBudget(Spec.Limits, run.Cancellation);
        var types = new TypeGraph(objects.Length + 1, edges.ConvertAll(edge => edge.Edge), labels.Length, budget);

        var members = objects.Index().ToLookup(node => types.TypeOf(node.Index + 1), node => node.Item);
        var described = await NodeDescriptions.FetchAsync(run.Team, members.Select(type => type.First()), Description.Json);
        TypeSample SampleOf(IGrouping<int, NodeId> type) => new(
            type.Key,
            Encoding.UTF8.GetString(described[type.First()].First.Span),
            IsRoot: type.Any(node => node is { IsGraphNode: false, Index: 0 }));

        LabelledEdge BetweenTypes(LabelledEdge edge) => edge with { From = types.TypeOf(edge.From), To = types.TypeOf(edge.To) };
        var classes = new TypeClasses(labels, edges.Select(edge => (BetweenTypes(edge.Edge), edge.Kind)));
        var lines = classes.LinesOf([.. members.Select(SampleOf)]);
        foreach (var page in lines.Select(line => Violations.Plain("text", line)).Chunk(256)) yield return page;
    }

    private sealed class Worker(GraphView view, Limits limits, QueryBudget budget) : IWorker
    {
        private readonly NodeDescriber _describer = new(view);

        public WorkReply Handle(WorkRequest request) => request is Describe describe
            ? _describer.Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted)
            : new Skeleton(view, limits, budget).List();
    }
}
