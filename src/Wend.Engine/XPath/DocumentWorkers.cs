using System.Buffers;
using System.Diagnostics;
using System.Text;
using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>Asks which of the query's starts exist, and in which namespaces each of its element names occurs.</summary>
internal sealed record SurveyNames : WorkRequest<NamesSurveyed>;

internal sealed record NamesSurveyed(bool[] HasStart, string[][] Namespaces) : WorkReply;

/// <summary>
/// Asks how a version changed the rows: from the version before it, or if this is the worker's first, only how many there are.
/// </summary>
internal sealed record StepDocuments(long Version) : WorkRequest<RowsStepped>;

/// <summary>The sites' side of a query on each document. Documents are evaluated only as their rows are asked for.</summary>
internal sealed class DocumentWorker : IWorker
{
    private readonly DocumentProgram _program;
    private readonly GraphView _view;
    private readonly Lazy<IDocumentQuery> _query;
    private readonly Lazy<IndexedAnswer> _indexed;
    private readonly DocumentRows _rows;
    private AnswerRows? _pages;

    public DocumentWorker(DocumentProgram program, Func<QueryBudget, IDocumentQuery> create, GraphView view, QueryBudget budget)
    {
        (_program, _view, _query, _indexed) =
            (program, view, new(() => create(budget)), new(() => new(program.Twig, view, budget)));
        _rows = new(_query, program.Spec, view);
    }

    private IEnumerable<int> SourcesToRead =>
        _program.Twig is null ? _rows.Sources : _indexed.Value.Uncovered.Select(document => document.Id);

    private long ReadCount => _query.IsValueCreated ? _query.Value.VisitCount : 0;

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            SurveyNames => new NamesSurveyed(
                [.. _program.Spec.From.Select(name => NodeNames.Find(_view, name).Exists(node => !node.IsGraphNode))],
                [.. _program.ElementNames.Select(NamespacesOf)]),
            CountAnswer => new Counted(_indexed.Value.Count + SourcesToRead.Sum(source => _rows.Of(source).LongCount())),
            NextRows next => (_pages ??= Pages()).Next(next.MostRows),
            FindNamesakes find => StartAdvice.Answer(find, _view),
            Analyse => Report(),
            _ => throw new UnreachableException(),
        };
        return reply with { VisitCount = ReadCount + (_indexed.IsValueCreated ? _indexed.Value.VisitCount : 0) };
    }

    private AnswerRows Pages()
    {
        var found = _indexed.Value.Ends().ToDictionary(ends => ends.Document.Id, ends => ends.Nodes);
        return new AnswerRows(NodeRows.ByName(found.Keys.Concat(SourcesToRead), _view, source =>
            found.TryGetValue(source, out var nodes) ? _rows.Of(source, nodes) : _rows.Of(source)));
    }

    private Analysed Report()
    {
        if (ReadCount > 0) _view.Analysis!.Note("documents that no summary answers for", "visits", null, ReadCount);
        return _view.Analysis!.Reply();
    }

    /// <summary>If the name's own namespace is among them, the others do not matter.</summary>
    private string[] NamespacesOf(NameTest name)
    {
        HashSet<string> spaces = [];
        foreach (var labels in _view.Partitions.Select(partition => partition.Labels))
        {
            for (var number = 0; number < labels.Count; number++)
            {
                if (labels[number].Local != name.Local || !labels[number].IsPlain) continue;
                if (labels[number].Namespace == name.Namespace) return [name.Namespace];
                spaces.Add(labels[number].Namespace);
            }
        }
        return [.. spaces];
    }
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
            new(new(query), program.Spec, new GraphView([.. deltas.Select(moment)]));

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
