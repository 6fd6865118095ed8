namespace Wend.Engine.Runtime;

/// <summary>A message between a query's coordinator and one of its workers.</summary>
internal abstract record WorkMessage
{
    /// <summary>The bytes of data in its own fields, for the statistics.</summary>
    public virtual long Size => 0;
}

internal abstract record WorkRequest : WorkMessage
{
    /// <summary>Set in each round of an exchange.</summary>
    public Delivery? Delivery { get; init; }
}

/// <summary>A request that is answered by a <typeparamref name="TReply"/>.</summary>
internal abstract record WorkRequest<TReply> : WorkRequest
    where TReply : WorkReply;

internal abstract record WorkReply : WorkMessage
{
    /// <summary>The visits that the worker has made so far in this query.</summary>
    public long VisitCount { get; init; }

    /// <summary>In a round of an exchange, what the worker has for the others.</summary>
    public Bucket[] Outbox { get; init; } = [];

    /// <summary>Whether a view's step has gone over its budget, which leaves the worker useless.</summary>
    public bool HasGivenUp { get; init; }

    /// <summary>What the user should hear of.</summary>
    public string[] Warnings { get; init; } = [];
}

internal sealed record Counted(long Count) : WorkReply
{
    public override long Size => sizeof(long);
}

/// <summary>Asks for the next rows of the answer, as fields that alternate between a sort key and a row.</summary>
internal sealed record NextRows(long MostRows) : WorkRequest<Fields>;

internal sealed record Fields(byte[] Packed, bool HasMore = false) : WorkReply
{
    public override long Size => Packed.Length;
}
