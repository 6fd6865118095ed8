using Wend.Engine.Values;
using Wend.Graph.Budgets;

namespace Wend.Engine.Select;

/// <summary>The work that a view's changes have made due, and the computation that is now reading.</summary>
internal sealed class Agenda
{
    private readonly PriorityQueue<Action, int> _due = new();

    public Computation? Reader { get; set; }

    public long EvaluationCount { get; set; }

    /// <summary>Any order would give the same rows. Lower ranks come first so that less is done twice.</summary>
    public void Add(Action work, int rank) => _due.Enqueue(work, rank);

    public void Finish()
    {
        while (_due.TryDequeue(out var work, out _))
        {
            Budget.Checkpoint();
            work();
        }
    }
}

/// <summary>A piece of a view that remembers the buckets that it has read, and is done again when one of them changes.</summary>
internal abstract class Computation(Agenda agenda, int rank) : IWatcher
{
    private readonly List<ValueBucket> _read = [];
    private bool _isDue;

    protected Agenda Agenda => agenda;

    protected int Rank => rank;

    public void Note(ValueBucket bucket)
    {
        if (bucket.Watch(this)) _read.Add(bucket);
    }

    public void Changed(Value value) => Schedule();

    protected void Schedule()
    {
        if (_isDue) return;
        _isDue = true;
        agenda.Add(RedoIfDue, rank);
    }

    /// <summary>Evaluates something, noting what it reads as this computation's.</summary>
    protected T Reading<T>(Func<T> evaluate)
    {
        var outer = agenda.Reader;
        agenda.Reader = this;
        agenda.EvaluationCount++;
        var result = evaluate();
        agenda.Reader = outer;
        return result;
    }

    /// <summary>After this it is not done again, unless it reads again.</summary>
    protected void ForgetReads()
    {
        _isDue = false;
        foreach (var bucket in _read) bucket.Unwatch(this);
        _read.Clear();
    }

    protected abstract void Redo();

    private void RedoIfDue()
    {
        if (!_isDue) return;
        ForgetReads();
        Redo();
    }
}
