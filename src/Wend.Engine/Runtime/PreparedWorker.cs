namespace Wend.Engine.Runtime;

/// <summary>A worker whose count of visits includes the work that was done before it could start.</summary>
internal sealed class PreparedWorker(IWorker inner, long workBefore) : IWorker
{
    public WorkReply Handle(WorkRequest request)
    {
        var reply = inner.Handle(request);
        return reply with { VisitCount = workBefore + reply.VisitCount };
    }
}
