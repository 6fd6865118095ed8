using System.Buffers;
using System.Diagnostics;
using System.Text;
using Wend.Engine.Protocol;
using Wend.Engine.Rows;
using Wend.Engine.Search;
using Wend.Engine.Views;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.XPath;

/// <summary>Asks which of the query's starts exist, and in which namespaces each of its element names occurs.</summary>
internal sealed record SurveyNames : WorkRequest<NamesSurveyed>;

internal sealed record NamesSurveyed(bool[] HasStart, string[][] Namespaces) : WorkReply;

/// <summary>
/// Asks how a version changed the rows: from the version before it, or if this is the worker's first, only how many there are.
/// </summary>
internal sealed record StepDocuments(long Version) : WorkRequest<DocumentsStepped>;

internal sealed record DocumentsStepped(Weighted<string>[] Changes, long RowCount) : WorkReply;

/// <summary>The sites' side of a query on each document. Documents are evaluated only as their rows are asked for.</summary>
internal sealed class DocumentWorker(DocumentProgram program, IDocumentQuery query, GraphView view) : IWorker
{
    private readonly DocumentRows _rows = new(query, program.Spec, view);
    private AnswerRows? _pages;

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            SurveyNames => new NamesSurveyed(
                [.. program.Spec.From.Select(name => NodeNames.Find(view, name).Exists(node => !node.IsGraphNode))],
                [.. program.ElementNames.Select(name => NamespacesOf(name.Local!))]),
            CountAnswer => new Counted(_rows.Sources.Sum(source => _rows.Of(source).LongCount())),
            NextRows next => (_pages ??= new AnswerRows(AnswerRows.ByName(_rows.Sources, view, _rows.Of))).Next(next.MostRows),
            _ => throw new UnreachableException(),
        };
        return reply with { VisitCount = query.VisitCount };
    }

    private string[] NamespacesOf(string local) =>
        [.. LabelAdvice.LabelsOf(view).Where(label => label.IsPlain && label.Local == local)
            .Select(label => label.Namespace).Distinct()];
}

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
        DocumentRows RowsAt(Func<SiteDelta, Partition> moment) =>
            new(query, program.Spec, new GraphView([.. deltas.Select(moment)]));

        var (changes, after) = (new WeightedRows<string>(), RowsAt(delta => delta.After));
        if (_rowCount is null)
        {
            _rowCount = after.Sources.Sum(source => after.Of(source).LongCount());
        }
        else
        {
            foreach (var (rows, weight) in (ReadOnlySpan<(DocumentRows, int)>)[(RowsAt(delta => delta.Before), -1), (after, 1)])
            {
                foreach (var write in deltas.SelectMany(delta => delta.Documents).SelectMany(rows.Of))
                {
                    _row.ResetWrittenCount();
                    write(_row);
                    changes.Add(Encoding.UTF8.GetString(_row.WrittenSpan), weight);
                    _rowCount += weight;
                }
            }
        }
        return new DocumentsStepped(changes.ToArray(), _rowCount.Value) { VisitCount = query.VisitCount - visitsBefore };
    }
}
