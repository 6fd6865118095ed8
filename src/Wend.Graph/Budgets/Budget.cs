using System.Runtime.CompilerServices;

namespace Wend.Graph.Budgets;

/// <summary>What a budget is for. When memory runs out, the earlier kinds give way first.</summary>
internal enum WorkKind
{
    Query,

    /// <summary>Nobody waits for it, so it leaves a core to the others.</summary>
    View,

    /// <summary>Its size is that of its data, so the limit on a query's memory does not apply.</summary>
    Write,
}

/// <summary>
/// What one request or view may use of this process: time, cores, memory and stack. Its work runs on the
/// <see cref="Scheduler"/>'s threads, and passes a <see cref="Checkpoint"/> often. That is where it waits for its turn, and where
/// it stops if it is cancelled, out of time or refused memory.
/// </summary>
/// <remarks>A request has one <i>run</i>, and a view has one for each step.</remarks>
internal sealed class Budget : IDisposable
{
    [ThreadStatic]
    private static Budget? _current;

    [ThreadStatic]
    private static long _allocatedAtLastCount;

    [ThreadStatic]
    private static int _lastBeat;

    private readonly Scheduler _scheduler;
    private readonly CancellationToken _caller;
    private readonly CancellationTokenRegistration _following;

    // Never disposed, since threads that have yet to notice the end still use it. Cancelling frees its timer.
    private readonly CancellationTokenSource _stop = new();
    private readonly Tasks _tasks;
    private volatile ProblemException? _refusal;
    private TimeLimit? _timeLimit;

    public Budget(WorkKind kind, Limits limits, CancellationToken cancellation, Scheduler? scheduler = null)
    {
        (_scheduler, _caller, Limits) = (scheduler ?? Scheduler.OfProcess, cancellation, limits);
        _following = cancellation.UnsafeRegister(static stop => ((CancellationTokenSource)stop!).Cancel(), _stop);
        Cancellation = _stop.Token;
        Job = new Job(kind, limits, Refuse);
        _tasks = new Tasks(this);
    }

    /// <summary>The budget that this thread is working for, if it is one of the scheduler's.</summary>
    public static Budget? Current => _current;

    public Limits Limits { get; }

    /// <summary>For waits. <see cref="Explain"/> says why it was cancelled.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>Why the scheduler has stopped it, if it has.</summary>
    public ProblemException? Refusal => _refusal;

    /// <summary>What outside Wend its work is waiting for, which a timeout should then name.</summary>
    public string? Awaited { get; set; }

    /// <summary>What the scheduler knows of this budget.</summary>
    public Job Job { get; }

    private bool HasStoppedItself => Cancellation.IsCancellationRequested && !_caller.IsCancellationRequested && !Job.IsRetired;

    /// <summary>A budget whose one run has begun.</summary>
    public static Budget Begin(WorkKind kind, Limits limits, TimeLimit? timeLimit, CancellationToken cancellation)
    {
        var budget = new Budget(kind, limits, cancellation);
        budget.BeginRun(timeLimit);
        return budget;
    }

    /// <summary>Call this in every loop that a user's input can make long. It costs a few nanoseconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Checkpoint()
    {
        if (_lastBeat != Beat.Count) Attend(wantedBytes: 0);
    }

    /// <summary>Call this before allocating megabytes at once, which no checkpoint afterwards could take back.</summary>
    public static void Reserve(long bytes) => Attend(bytes);

    /// <summary>Does something that blocks, and lets other budgets use this one's turn meanwhile.</summary>
    public static T WhileWaiting<T>(Func<T> wait)
    {
        var job = _current?.Job;
        job?.CountThread(-1);
        try
        {
            return wait();
        }
        finally
        {
            job?.CountThread(1);
        }
    }

    public void BeginRun(TimeLimit? timeLimit)
    {
        _timeLimit = timeLimit;
        _scheduler.Begin(Job);

        // A timer fires on another thread, and a small query could end first.
        if (timeLimit?.Time == TimeSpan.Zero) _stop.Cancel();
        else if (timeLimit is not null) _stop.CancelAfter(timeLimit.Time);
    }

    public void EndRun()
    {
        if (_timeLimit is not null) _stop.CancelAfter(Timeout.InfiniteTimeSpan);
        _scheduler.End(Job);
    }

    /// <summary>Starts work on a thread of its own. The caller must wait for it, and it is not stopped from outside.</summary>
    public Task<T> Fork<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, _tasks);

    public Task<T> RunAsync<T>(Func<T> work) => RunAsync(() => Task.FromResult(work()));

    /// <summary>Runs work, which also resumes on the scheduler's threads after each plain <c>await</c>.</summary>
    /// <exception cref="ProblemException">
    /// It ran out of time, memory or stack. This comes at once, before the work has noticed.
    /// </exception>
    public async Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        try
        {
            var running = Task.Factory.StartNew(work, Cancellation, TaskCreationOptions.None, _tasks).Unwrap();

            // What the caller does next is not this budget's work, so it must not go on on the same thread.
            return await running.WaitAsync(Cancellation).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        }
        catch (Exception error) when (Explain(error) is { } problem)
        {
            throw problem;
        }
    }

    /// <summary>The refusal that an exception from this budget's work stands for, if it does.</summary>
    public ProblemException? Explain(Exception error) => error.GetBaseException() switch
    {
        OutOfMemoryException => _scheduler.OutOfMemory(Job),
        InsufficientExecutionStackException => new(ProblemKind.OverLimit, "this is nested too deeply for the stack"),
        OperationCanceledException when this is { Awaited: { } slow, _timeLimit: { } limit, _refusal: null } =>
            new(ProblemKind.TimedOut, $"{slow} has not answered, and the query {limit.Exceeded().Message}"),
        OperationCanceledException when HasStoppedItself => _refusal ?? _timeLimit?.Exceeded(),
        _ => null,
    };

    /// <summary>Stops the work from outside.</summary>
    public void Cancel(string reason) => Job.Refuse(new ProblemException(ProblemKind.Cancelled, reason));

    /// <summary>Also stops any work that is still going on.</summary>
    public void Dispose()
    {
        Job.IsRetired = true;
        _following.Unregister();
        _stop.Cancel();
        _scheduler.Forget(Job);
    }

    private static void Attend(long wantedBytes)
    {
        _lastBeat = Beat.Count;
        if (_current is not { } budget) return;
        budget.CountAllocations();
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (wantedBytes > 0) budget._scheduler.Request(budget.Job, wantedBytes);
        budget.Job.WaitForTurn(budget.Cancellation);
    }

    private void Refuse(ProblemException reason)
    {
        _refusal ??= reason;

        // Whatever waits for this budget goes on elsewhere, and not on the scheduler's own thread.
        _ = _stop.CancelAsync();
    }

    private void CountAllocations()
    {
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        Job.CountAllocated(allocated - _allocatedAtLastCount);
        _allocatedAtLastCount = allocated;
    }

    private sealed class Tasks(Budget budget) : TaskScheduler
    {
        protected override void QueueTask(Task task)
        {
            var isFork = task.CreationOptions.HasFlag(TaskCreationOptions.LongRunning);
            budget._scheduler.Threads.Start(() => Run(task), waitsInLine: budget.Job.Kind == WorkKind.View && !isFork);
        }

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
            _current == budget && TryExecuteTask(task);

        protected override IEnumerable<Task>? GetScheduledTasks() => null;

        private void Run(Task task)
        {
            (_current, _allocatedAtLastCount) = (budget, GC.GetAllocatedBytesForCurrentThread());
            budget.Job.CountThread(1);
            TryExecuteTask(task);
            budget.CountAllocations();
            budget.Job.CountThread(-1);
            _current = null;
        }
    }
}
