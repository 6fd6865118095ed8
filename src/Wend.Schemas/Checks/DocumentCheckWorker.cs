using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Formats.Xml;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Schemas.Checks;

/// <summary>
/// Keeps only the broken links of its documents. The rows of one that is touched are made before and after, and compared.
/// </summary>
internal sealed class DocumentCheckWorker(
    DocumentChecks checks, Func<long, SiteDelta[]> deltasAt, bool isLive, QueryBudget budget) : IWorker
{
    private readonly Dictionary<int, HashSet<BrokenLink>> _broken = [];
    private readonly DtdValidator[] _validators = Array.ConvertAll(checks.Dtds, dtd => new DtdValidator(dtd));
    private SiteDelta[] _deltas = [];
    private AnswerRows? _pages;
    private long? _rowCount;
    private long _visitCount;

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            FindBrokenLinks find => Find(find.Version),
            CheckDocuments check => _rowCount is null ? Fill(check.Changes) : Step(check.Changes),
            CountLinks => Count(),
            _ => _pages!.Next(((NextRows)request).MostRows),
        };
        return reply with { VisitCount = _visitCount };
    }

    private static bool IsXml(GraphView view, int source) => view.OwnerOf(source)!.EntryOf(source)?.Format == "xml";

    /// <summary>Whether a fault is only that an ID is not in the document, when the link to it has found it in another.</summary>
    private static bool IsMendedByBook(Fault fault, Document document, string name) =>
        document.Links.Skip(document.FirstLinkFrom(fault.Node)).TakeWhile(link => link.Holder == fault.Node).Any(link =>
            document.LinkTargets[link.Target] != name && link.Fragment is { } id
            && (fault.Reason == DtdValidator.LackOf(id) || fault.Reason == $"Reference to undeclared ID is '{id}'."));

    private BrokenLinksFound Find(long version)
    {
        (_deltas, _visitCount) = (deltasAt(version), 0);
        if (!checks.Links) return new BrokenLinksFound([]);

        var changes = new WeightedRows<BrokenLink>();
        foreach (var delta in _deltas)
        {
            budget.CheckCancelled();
            if (_rowCount is null)
            {
                foreach (var link in BrokenLinks.Into(delta.After)) changes.Add(link, 1);
                continue;
            }
            foreach (var link in BrokenLinks.Touched(delta, delta.Before)) changes.Add(link, -1);
            foreach (var link in BrokenLinks.Touched(delta, delta.After)) changes.Add(link, 1);
        }
        return new BrokenLinksFound(changes.ToArray());
    }

    private LinksCounted Count()
    {
        var (all, notJudged, read, unread) = (0L, 0L, 0L, 0L);
        foreach (var site in _deltas.Select(delta => delta.After))
        {
            foreach (var document in site.Documents.Items)
            {
                all += document.Content.Links.Length;
                if (site.EntryOf(document.Id)!.Format == "bare") unread++;
                else read++;
                if (!_broken.TryGetValue(document.Id, out var broken)) continue;
                var name = site.NameOf(document.Id);
                notJudged += broken.Count(link => BrokenLinks.FaultOf(link, document.Content, name) is null);
            }
        }
        return new LinksCounted(new LinkTally(all - notJudged, notJudged, read, unread));
    }

    private RowsStepped Fill(Weighted<BrokenLink>[] changes)
    {
        Apply(changes);
        var view = new GraphView([.. _deltas.Select(delta => delta.After)]);
        var (describer, documents) =
            (new NodeDescriber(view), view.Partitions.SelectMany(partition => partition.Documents.Items));
        if (isLive)
        {
            return new RowsStepped(
                [], (_rowCount = documents.Sum(document => RowsOf(document.Id, view, describer).LongCount())).Value);
        }
        _pages = new AnswerRows(
            NodeRows.ByName(documents.Select(document => document.Id), view, source => RowsOf(source, view, describer)));
        var checkedCount = checks is { Dtds: [], Xsds: [] }
            ? documents.Count(document => document.Content.Validity is not null)
            : documents.Count(document => IsXml(view, document.Id));
        return new RowsStepped([], checkedCount);
    }

    private RowsStepped Step(Weighted<BrokenLink>[] changes)
    {
        int[] touched = [.. _deltas.SelectMany(delta => delta.Documents).Union(changes.Select(change => change.Row.Source))];
        var (rows, text) = (new WeightedRows<string>(), new ArrayBufferWriter<byte>());
        foreach (var weight in (int[])[-1, 1])
        {
            if (weight > 0) Apply(changes);
            var view = new GraphView([.. _deltas.Select(delta => weight > 0 ? delta.After : delta.Before)]);
            var describer = new NodeDescriber(view);
            foreach (var write in touched.SelectMany(source => RowsOf(source, view, describer)))
            {
                text.ResetWrittenCount();
                write(text);
                rows.Add(Encoding.UTF8.GetString(text.WrittenSpan), weight);
                _rowCount += weight;
            }
        }

        return new RowsStepped(rows.ToArray(), _rowCount!.Value);
    }

    private void Apply(Weighted<BrokenLink>[] changes)
    {
        // One site may take a link away that another adds.
        foreach (var (link, weight) in changes.OrderBy(change => change.Weight))
        {
            var held = _broken.TryGetValue(link.Source, out var known) ? known : _broken[link.Source] = [];
            if (weight > 0) held.Add(link);
            else if (held.Remove(link) && held.Count == 0) _broken.Remove(link.Source);
        }
    }

    private IEnumerable<Action<IBufferWriter<byte>>> RowsOf(int source, GraphView view, NodeDescriber describer)
    {
        budget.CheckCancelled();
        if (view.OwnerOf(source)!.DocumentOf(source)?.Content is not { } document) return [];
        _visitCount += document.Count;
        BrokenLink[] broken = [.. (_broken.GetValueOrDefault(source) ?? []).OrderBy(link => link.Number)];
        if (checks.LinkRows == LinkRowKind.External) return new LinkRows(source, view, describer).External(broken);

        List<Fault> faults = [.. checks.OwnDtds ? document.Validity?.Faults ?? [] : []];
        if (IsXml(view, source))
        {
            faults.AddRange(_validators.SelectMany(validator => validator.Check(document))
                .Concat(checks.Xsds.SelectMany(xsd => xsd.Check(document, budget))));
            faults.RemoveAll(fault => IsMendedByBook(fault, document, view.OwnerOf(source)!.NameOf(source)));
        }

        if (checks.LinkRows == LinkRowKind.Detailed) return new LinkRows(source, view, describer).Findings(faults, broken);
        foreach (var link in broken)
        {
            if (BrokenLinks.FaultOf(link, document, view.OwnerOf(source)!.NameOf(source)) is { } fault) faults.Add(fault);
        }

        faults.AddRange(view.OwnerOf(source)!.DocumentOf(source)!.LinkFaults);
        return Violations.RowsOf(source, faults, describer);
    }
}
