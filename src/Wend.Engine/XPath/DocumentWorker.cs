using System.Buffers;
using System.Diagnostics;
using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.XPath.Direct;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>Asks which of the query's starts exist, and in which namespaces each of its element names occurs.</summary>
internal sealed record SurveyNames : WorkRequest<NamesSurveyed>;

internal sealed record NamesSurveyed(bool[] HasStart, string[][] Namespaces) : WorkReply;

/// <summary>The sites' side of a query on each document. Documents are evaluated only as their rows are asked for.</summary>
internal sealed class DocumentWorker : IWorker
{
    /// <summary>Fewer nodes than this are gone through before another core has woken.</summary>
    private const int LeastNodesShared = 100_000;

    /// <summary>Entering a document costs about as much as so many nodes.</summary>
    private const int NodesPerDocument = 500;

    /// <summary>Bounds the rows that are found before they are asked for.</summary>
    private const int MostNodesAhead = 1 << 20;

    private readonly DocumentProgram _program;
    private readonly GraphView _view;
    private readonly QueryBudget _budget;
    private readonly DocumentRows _rows;
    private readonly IDocumentQuery?[] _queryOfCore;
    private IndexedStarts? _starts;
    private AnswerRows? _pages;

    public DocumentWorker(DocumentProgram program, GraphView view, QueryBudget budget)
    {
        (_program, _view, _budget, _rows) = (program, view, budget, new(program.Spec, view));
        _queryOfCore = new IDocumentQuery?[program.Tree is null ? 1 : Environment.ProcessorCount];
    }

    private IndexedStarts Starts => _starts ??= new(_program.SplitPaths, _view, _budget);

    private long ReadCount => _queryOfCore.Sum(query => query?.VisitCount ?? 0);

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            SurveyNames => new NamesSurveyed(
                [.. _program.Spec.From.Select(name => NodeNames.Find(_view, name).Exists(node => !node.IsGraphNode))],
                [.. _program.ElementNames.Select(NamespacesOf)]),
            CountAnswer => new Counted(Count()),
            NextRows next => (_pages ??= new AnswerRows(RowsByName())).Next(next.MostRows),
            FindNamesakes find => StartAdvice.Answer(find, _view),
            Analyse => Report(),
            _ => throw new UnreachableException(),
        };
        return reply with { VisitCount = ReadCount + (_starts?.VisitCount ?? 0) };
    }

    private long Count()
    {
        var whole = _program.Tree is LocationPath path && Starts.Of(path) is { Path.Rest: [] } start ? start.Answer : null;
        int[] sources = [.. whole?.Uncovered.Select(document => document.Id) ?? SourcesToRead()];
        return (whole?.Count ?? 0) + ForEach(sources, _rows.CountOf).Sum(count => (long)count);
    }

    /// <summary>All but those in which a summary shows that the query finds nothing.</summary>
    private IEnumerable<int> SourcesToRead()
    {
        var gates = _program.Tree is null ? null : FastPath.GatesOf(_program.Tree)?.Select(Starts.Of).ToList();
        return gates is null || gates.Contains(null)
            ? _rows.Sources
            : gates.SelectMany(gate => gate!.Answer.Ends.Keys.Concat(gate.Answer.Uncovered.Select(left => left.Id))).Distinct();
    }

    // Batches start with one document and double, so a query with a limit evaluates little more than it needs.
    private IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> RowsByName()
    {
        (byte[] Name, int Source)[] documents = [.. NodeRows.InOrderOfNames(SourcesToRead(), _view)];
        for (int first = 0, end = 0; first < documents.Length; first = end)
        {
            var beyond = Math.Min(documents.Length, _queryOfCore.Length == 1 ? first + 1L : (2L * first) + 1);
            for (var weight = 0L; end < beyond && weight < MostNodesAhead; end++) weight += WeightOf(documents[end].Source);
            var found = ForEach(Array.ConvertAll(documents[first..end], document => document.Source), _rows.Of);
            foreach (var (at, rows) in found.Index())
            {
                foreach (var row in rows) yield return (documents[first + at].Name, row);
            }
        }
    }

    private long WeightOf(int source) =>
        NodesPerDocument + _view.OwnerOf(source)!.Documents.NodeCountOf(_view.Layout.SlotOf(source));

    private T[] ForEach<T>(int[] sources, Func<int, IDocumentQuery, T> evaluate)
    {
        var isWorthSharing =
            (long)sources.Length * NodesPerDocument >= LeastNodesShared || sources.Sum(WeightOf) >= LeastNodesShared;
        var coreCount = isWorthSharing ? Math.Min(sources.Length, _queryOfCore.Length) : 1;
        var (results, starts) = (new T[sources.Length], Starts);
        Cores.Spread(sources.Length, coreCount, (core, at) =>
        {
            _budget.CheckCancelled();
            results[at] = evaluate(sources[at], _queryOfCore[core] ??= _program.NewQuery(_budget, starts));
        });
        return results;
    }

    private Analysed Report()
    {
        if (ReadCount > 0) _view.Analysis!.Note("what no summary answers", "visits", null, ReadCount);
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
