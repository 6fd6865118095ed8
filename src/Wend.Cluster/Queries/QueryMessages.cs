using Wend.Cluster.Sites;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cluster.Queries;

/// <summary>Starts a query's worker under the first of its sites, unless that was done, and gives it its first request.</summary>
internal sealed record OpenWork(string QueryId, QuerySpec Spec, int[] Sites, Work First) : ISiteMessage
{
    public int Site => Sites[0];
}

/// <summary>A request, numbered so that it is safe to send again. A worker has at most one at a time.</summary>
internal sealed record Work(int Worker, long Number, WorkRequest Request);

internal interface IWorkStatus
{
    int Worker { get; }

    long Number { get; }
}

internal sealed record WorkDone(int Worker, long Number, WorkReply Reply) : IWorkStatus;

internal sealed record WorkFailed(int Worker, long Number, ProblemKind Kind, string Message) : IWorkStatus;

/// <summary>The answer to a request that is sent again while it is being worked on.</summary>
internal sealed record StillWorking(int Worker, long Number) : IWorkStatus;
