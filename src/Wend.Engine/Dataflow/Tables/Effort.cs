using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>Counts one worker's work in a step, and stops it if that is too much.</summary>
internal sealed class Effort(Limits limits, QueryBudget budget)
{
    private const int WorkPerCheck = 1 << 12;

    private readonly long _mostComputed = limits[Limit.Computed];
    private long _computed;
    private long _nextCheck;

    public QueryBudget Budget => budget;

    public long Work { get; private set; }

    /// <summary>Past this, a view's step is given up.</summary>
    public long MostWork { get; set; } = long.MaxValue;

    public void Restart() => (Work, _computed, _nextCheck) = (0, 0, WorkPerCheck);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(int work = 1)
    {
        Work += work;
        if (Work >= _nextCheck) Check();
    }

    /// <summary>Only new values can keep a recursion going for ever.</summary>
    public void CountComputed(long count, int line)
    {
        _computed += count;
        if (_computed <= _mostComputed) return;

        var refusal = limits.Exceeded(Limit.Computed);
        throw new ProblemException(refusal.Kind, $"the rule on line {line} may never end: {refusal.Message}");
    }

    private void Check()
    {
        _nextCheck = Work + WorkPerCheck;
        budget.CheckCancelled();
        if (Work > MostWork) throw new WorkBudgetException();
    }
}
