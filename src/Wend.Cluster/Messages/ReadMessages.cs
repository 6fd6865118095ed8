using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Messages;

internal enum WorkerRole
{
    Query,
    Catalog,
    View,

    /// <summary>Tells what versions touched.</summary>
    Touches,
}

/// <summary>
/// Starts a read's worker in the process that has its sites, unless that was done, and gives it its first request.
/// </summary>
/// <param name="Name">Unique to this worker.</param>
/// <param name="Version">The version to read.</param>
/// <param name="Role">What kind of worker it is.</param>
/// <param name="Spec">The query, if it has one.</param>
/// <param name="Sites">The sites that it reads.</param>
/// <param name="First">Its first request.</param>
internal sealed record OpenWork(string Name, long Version, WorkerRole Role, QuerySpec? Spec, int[] Sites, Work First) : IWire;

/// <summary>A request, numbered so that it is safe to send again. A worker has at most one at a time.</summary>
internal sealed record Work(int Worker, long Number, WorkRequest Request) : IWire;

internal interface IWorkStatus : IWire
{
    int Worker { get; }

    long Number { get; }
}

internal sealed record WorkDone(int Worker, long Number, WorkReply Reply) : IWorkStatus;

internal sealed record WorkFailed(int Worker, long Number, ProblemKind Kind, string Message) : IWorkStatus;

/// <summary>The answer to a request that is sent again while it is being worked on.</summary>
internal sealed record StillWorking(int Worker, long Number) : IWorkStatus;
