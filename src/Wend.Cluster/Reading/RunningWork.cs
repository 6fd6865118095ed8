using System.Collections.Concurrent;
using System.Diagnostics;
using Wend.Cluster.Messages;
using Wend.Graph.Budgets;

namespace Wend.Cluster.Reading;

/// <summary>What an operator is told of a query, or of a view's fill.</summary>
/// <param name="Id">The same on every member that works for it.</param>
/// <param name="Query">Its text, which may be cut short, and never its parameters.</param>
internal sealed record WorkLabel(string Id, string Query)
{
    private const int IdLength = 12;
    private const int LongestQuery = 1000;

    public string? View { get; init; }

    /// <summary>The address that the query came from.</summary>
    public string? Client { get; init; }

    public static string NewId() => Guid.NewGuid().ToString("N")[..IdLength];

    /// <summary>A view's id ends in random digits, which each new try draws again.</summary>
    public static string IdOfView(string viewId) => viewId[^Math.Min(IdLength, viewId.Length)..];

    public static string Shortened(string query) => query.Length <= LongestQuery
        ? query
        : query[..(char.IsLowSurrogate(query[LongestQuery]) ? LongestQuery - 1 : LongestQuery)] + "…";
}

/// <summary>One budget's part in some work.</summary>
/// <param name="Id">The work's.</param>
/// <param name="Label">Null for a worker, which serves work that runs elsewhere.</param>
/// <param name="Seconds">Since it began.</param>
/// <param name="Memory">The engine's estimate, in bytes.</param>
internal sealed record WorkPart(string Id, WorkLabel? Label, double Seconds, long Memory);

/// <summary>Asks a process what it is working on, after it has cancelled the work with an id, if one is given.</summary>
internal sealed record ListWork(string? Cancelling) : IWire;

internal sealed record WorkListed(WorkPart[] Parts) : IWire;

/// <summary>The queries, views and workers that one process is running for a database.</summary>
internal sealed class RunningWork
{
    private readonly ConcurrentDictionary<Entry, bool> _entries = [];

    /// <summary>Lists the work until the result is disposed.</summary>
    /// <param name="label">What it is.</param>
    /// <param name="budget">Measures and stops it.</param>
    /// <param name="quietTime">For so long it is not listed yet.</param>
    public IDisposable Add(WorkLabel label, Budget budget, TimeSpan quietTime = default) =>
        new Entry(this, label.Id, label, budget, quietTime);

    public IDisposable AddWorker(string id, Budget budget) => new Entry(this, id, label: null, budget, quietTime: default);

    public WorkListed Answer(ListWork request)
    {
        Entry[] listed = [.. _entries.Keys.Where(entry => entry.IsListed)];
        var parts = Array.ConvertAll(listed, entry => entry.Part);
        foreach (var entry in listed) entry.CancelIfIs(request.Cancelling);
        return new WorkListed(parts);
    }

    private sealed class Entry : IDisposable
    {
        private readonly long _started = Stopwatch.GetTimestamp();
        private readonly RunningWork _owner;
        private readonly string _id;
        private readonly WorkLabel? _label;
        private readonly Budget _budget;
        private readonly TimeSpan _quietTime;

        public Entry(RunningWork owner, string id, WorkLabel? label, Budget budget, TimeSpan quietTime)
        {
            (_owner, _id, _label, _budget, _quietTime) = (owner, id, label, budget, quietTime);
            owner._entries[this] = true;
        }

        // What has been stopped holds nothing, even while its client is still away.
        public bool IsListed => Age >= _quietTime && !_budget.Cancellation.IsCancellationRequested;

        public WorkPart Part => new(_id, _label, Math.Round(Age.TotalSeconds, 3), _budget.Job.Kept);

        private TimeSpan Age => Stopwatch.GetElapsedTime(_started);

        // Workers stop when their coordinator does.
        public void CancelIfIs(string? id)
        {
            if (_label is not null && _id == id) _budget.Cancel($"the query {id} was cancelled");
        }

        public void Dispose() => _owner._entries.TryRemove(this, out _);
    }
}
