using System.Buffers;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Lowering;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Engine.Select;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>
/// The sites' side of a query in rules. The path engine's worker serves the searches that the rules read, and any kept edges
/// stand in for the stored rules of their labels.
/// </summary>
internal sealed class AnswerWorker(RuleQuery query, FlowWorker rules, QueryWorker paths, Dictionary<string, EdgeMap> kept)
    : IWorker
{
    private byte[] _pairs = [];
    private AnswerRows? _pages;

    public WorkReply Handle(WorkRequest request)
    {
        var reply = rules.TryHandle(request) ?? request switch
        {
            GivePairs given => new Counted((_pairs = given.Pairs).Length),
            CountAnswer => new Counted(query.Spec.IsSet ? Rows().LongCount() : rules.Flow[query.Solutions].Rows.Count),
            NextRows next => (_pages ??= new AnswerRows(Rows())).Next(next.MostRows),
            _ => paths.Handle(request),
        };
        if (request is BeginRules) GiveInputs();
        return reply with { VisitCount = rules.Work + paths.VisitCount };
    }

    private void GiveInputs()
    {
        foreach (var (label, edges) in kept) rules.Flow.Inputs[PathNeeds.EdgesOf(label)] = _ => edges.Pairs;
        foreach (var (name, stage, hasPairs) in query.Searched)
        {
            rules.Flow.Inputs[name] = _ => hasPairs
                ? Packing.Unpack<AtomRow>(_pairs).ToArray().Select(pair => (pair.Origin.Bits, pair.End.Bits))
                : paths.EndsOf(stage).Select(end => (end.Bits, 0L));
        }
    }

    private IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> Rows() =>
        new RuleRows(query.Question, rules.Flow).Sorted(query.Spec.IsSet, query.Spec.Why);
}

/// <summary>The sites' side of a view in rules.</summary>
internal sealed class LiveAnswerWorker(Question question, FlowWorker rules) : IWorker
{
    private RuleRows? _rows;

    public WorkReply Handle(WorkRequest request) => (rules.TryHandle(request) ?? End()) with { VisitCount = rules.Work };

    private RowsStepped End()
    {
        var changes = (_rows ??= new RuleRows(question, rules.Flow)).Changes(rules.IsFill);
        rules.EndStep();
        return new RowsStepped(changes, _rows.Count, rules.Flow.Effort.Budget.Bytes);
    }
}
