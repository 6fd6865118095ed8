using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;

namespace Wend.Engine.XPath;

/// <summary>
/// Asks how a version changed the rows: from the version before it, or if this is the worker's first, only how many there are.
/// </summary>
internal sealed record StepDocuments(long Version) : WorkRequest<RowsStepped>;

/// <summary>
/// The sites' side of a view on each document. It keeps no rows: a changed document is evaluated before and after.
/// </summary>
internal sealed class DocumentViewWorker(
    DocumentProgram program, IDocumentQuery query, Func<long, SiteDelta[]> deltasAt) : IWorker
{
    private readonly ArrayBufferWriter<byte> _row = new();
    private long? _rowCount;

    public WorkReply Handle(WorkRequest request)
    {
        var (deltas, visitsBefore) = (deltasAt(((StepDocuments)request).Version), query.VisitCount);
        DocumentRows RowsAt(Func<SiteDelta, Partition> moment) => new(program.Spec, new GraphView([.. deltas.Select(moment)]));

        var (changes, after) = (new WeightedRows<string>(), RowsAt(delta => delta.After));
        if (_rowCount is null)
        {
            _rowCount = after.Sources.Sum(source => (long)after.CountOf(source, query));
        }
        else
        {
            foreach (var (rows, weight) in (ReadOnlySpan<(DocumentRows, int)>)[(RowsAt(delta => delta.Before), -1), (after, 1)])
            {
                var changed = deltas.SelectMany(delta => delta.Documents);
                foreach (var write in changed.SelectMany(source => rows.Of(source, query)))
                {
                    Budget.Checkpoint();
                    _row.ResetWrittenCount();
                    write(_row);
                    changes.Add(Encoding.UTF8.GetString(_row.WrittenSpan), weight);
                    _rowCount += weight;
                }
            }
        }
        return new RowsStepped(changes.ToArray(), _rowCount.Value) { VisitCount = query.VisitCount - visitsBefore };
    }
}
