namespace Wend.Engine.Runtime;

/// <summary>A request to one of a program's parts.</summary>
internal sealed record ForPart(int Part, WorkRequest Inner) : WorkRequest<WorkReply>
{
    public override long Size => Inner.Size;
}

/// <summary>The sites' side of a program that runs others as its parts, each through <see cref="WorkerTeam.OfPart"/>.</summary>
/// <param name="parts">Their workers.</param>
/// <param name="own">Takes the requests that are for no part.</param>
internal sealed class PartsWorker(IWorker[] parts, IWorker? own = null) : IWorker
{
    public WorkReply Handle(WorkRequest request) => request is ForPart(var part, var inner)
        ? parts[part].Handle(inner with { Delivery = request.Delivery })
        : own!.Handle(request);
}
