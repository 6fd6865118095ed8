using System.Diagnostics;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Schemas.Checks;

namespace Wend.Schemas;

/// <summary>An answer that depends on schemas alone, and not on the data.</summary>
internal sealed class FixedRows(QuerySpec spec, string column, IEnumerable<string> texts)
    : PagedProgram(spec, "from the schemas alone", column), IWorker
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) => this;

    public WorkReply Handle(WorkRequest request) => throw new UnreachableException();

    protected override IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run) =>
        texts.Select(text => Violations.Plain(column, text)).Chunk(256).ToAsyncEnumerable();
}
