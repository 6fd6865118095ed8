using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Schemas;

/// <summary>For each start that exists, its source and its site.</summary>
internal sealed class LocationProgram(QuerySpec spec)
    : PagedProgram(spec, "each site looks for the names", "node", "source", "site")
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(new GraphView(partitions), Spec);

    protected override IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run) =>
        new MergedRows(run.Team, long.MaxValue).PagesAsync();

    private sealed class Worker(GraphView view, QuerySpec spec) : IWorker
    {
        private readonly NodeDescriber _describer = new(view);
        private AnswerRows? _pages;

        public WorkReply Handle(WorkRequest request) => (_pages ??= new(
            spec.From.SelectMany(name => NodeNames.Find(view, name))
                .Select(node => (AnswerRows.AfterAllNames, RowOf(node))))).Next(((NextRows)request).MostRows);

        private Action<IBufferWriter<byte>> RowOf(NodeId node) => row =>
        {
            row.Write("{"u8);
            _describer.WriteLocation(node, row);
            Encoding.UTF8.GetBytes($",\"site\":{view.Layout.SiteOf(node)}}}", row);
        };
    }
}
