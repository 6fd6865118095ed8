using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Paths;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Terms;

/// <summary>What all the operators of one worker share.</summary>
/// <param name="setting">That of the plan.</param>
/// <param name="worker">This worker's number.</param>
/// <param name="workerOfSite">Keys are hashed to sites, so a worker's share of them follows its share of the data.</param>
/// <param name="budget">The worker's.</param>
internal sealed class Workspace(PlanSetting setting, int worker, int[] workerOfSite, QueryBudget budget)
{
    private readonly Dictionary<PathExpression, Automaton> _automata = new(ReferenceEqualityComparer.Instance);
    private long _moveCount;

    public bool IsLive => setting.IsLive;

    public Limits Limits => setting.Limits;

    public Attachments Attached => setting.Attached;

    public QueryBudget Budget => budget;

    public Symbols Symbols { get; } = new(budget);

    public Effort Effort { get; } = new(setting.Limits, budget);

    public Warnings Warnings { get; } = new();

    public int Worker => worker;

    public int[] WorkerOfSite => workerOfSite;

    public bool IsAlone { get; } = Array.TrueForAll(workerOfSite, other => other == worker);

    /// <summary>Whether this worker gets what is distributed by no key.</summary>
    public bool IsHome => workerOfSite[0] == worker;

    public int WorkerOf(ReadOnlySpan<long> key)
    {
        var hash = 0UL;
        foreach (var word in key) hash = (hash + (ulong)Symbols.HashOf(word)) * 0xD6E8FEB86659FD93;
        return workerOfSite[(int)Math.BigMul(hash, (ulong)workerOfSite.Length, out _)];
    }

    public TermCompiler CompilerWith(Func<Term, Func<Value[]>?> leafOf) => new(leafOf, Limits, Effort, Warnings);

    public Automaton AutomatonOf(PathExpression path)
    {
        if (_automata.TryGetValue(path, out var known)) return known;

        var automaton = Automaton.Of(path, Limits);
        Limits.Check(Limit.AutomatonSize, _moveCount += automaton.MoveCount);
        return _automata[path] = automaton;
    }
}
