using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>Asks the data about a node of this worker.</summary>
internal class Lookup(DataGoal goal, Columns inputs, Columns outputs, Operator next, CurrentStep step, Effort effort)
    : Operator, IStepBound
{
    private readonly List<(long First, long Second)> _found = [];
    private (NodeFacts? Facts, NodeFacts.Asker Ask) _opened;
    private (NodeFacts? Facts, NodeFacts.Asker Ask) _openedEarlier;

    public DataGoal Goal => goal;

    /// <summary>With one input, both are that.</summary>
    public (long First, long Second) Input => (inputs[0], inputs[inputs.Count - 1]);

    public override void Push(long rank, long weight)
    {
        foreach (var answer in CollectionsMarshal.AsSpan(Ask(step.Data.Facts))) Emit(answer, rank, weight);
    }

    /// <summary>The answers for the frame's input. The list is valid until the next call.</summary>
    public virtual List<(long First, long Second)> Ask(NodeFacts facts)
    {
        if (_opened.Facts != facts)
        {
            (_opened, _openedEarlier) = (_openedEarlier.Facts == facts ? _openedEarlier : (facts, facts.Open(goal)), _opened);
        }
        _found.Clear();
        _opened.Ask(Input.First, Input.Second, _found);
        return _found;
    }

    public void Emit((long First, long Second) answer, long rank, long weight)
    {
        effort.Spend();
        if (outputs.Match([answer.First, answer.Second])) next.Push(rank, weight);
    }

    public virtual void EndStep() => (_opened, _openedEarlier) = (default, default);
}
