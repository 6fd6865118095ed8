namespace Wend.Engine.Protocol;

/// <summary>A message between a query's coordinator and one of its workers.</summary>
internal abstract record WorkMessage
{
    /// <summary>The bytes of data that it carries, for the statistics.</summary>
    public virtual long Size => 0;
}

internal abstract record WorkRequest : WorkMessage;

/// <summary>A request that is answered by a <typeparamref name="TReply"/>.</summary>
internal abstract record WorkRequest<TReply> : WorkRequest
    where TReply : WorkReply;

internal abstract record WorkReply : WorkMessage
{
    /// <summary>The visits that the worker has made so far in this query.</summary>
    public long VisitCount { get; init; }
}

/// <summary>Asks which of the query's names and labels occur at the worker.</summary>
internal sealed record Survey : WorkRequest<Surveyed>;

internal sealed record Surveyed(bool[] HasName, bool[] HasLabel) : WorkReply
{
    public override long Size => HasName.Length + HasLabel.Length;
}

/// <summary>Asks for labels like one of the query's that occurs nowhere.</summary>
internal sealed record SuggestLabels(int SoughtLabel) : WorkRequest<Suggested>;

internal sealed record Suggested(string[] Labels) : WorkReply
{
    public override long Size => Packing.SizeOf(Labels);
}

/// <summary>
/// Runs a stage's search to a local fixpoint, from its seeds the first time and from visits that other sites found.
/// </summary>
internal sealed record Advance(int Stage, byte[] Visits, bool WantsCrossings) : WorkRequest<Crossings>
{
    public override long Size => Visits.Length;
}

/// <summary>New visits that belong to other sites.</summary>
internal sealed record Crossings(byte[] Visits) : WorkReply
{
    public override long Size => Visits.Length;
}

/// <summary>Asks which visits to other sites follow from the seeds, and from each visit that other sites could send.</summary>
internal sealed record Summarise(int Stage) : WorkRequest<GraphPiece>;

/// <summary>Asks for the product graph that a stage's search reached.</summary>
internal sealed record Export(int Stage) : WorkRequest<GraphPiece>;

internal sealed record GraphPiece(byte[] Keys, byte[] First, byte[] Targets, byte[] Steps, string[] StepNames) : WorkReply
{
    public override long Size => (long)Keys.Length + First.Length + Targets.Length + Steps.Length + Packing.SizeOf(StepNames);
}

/// <summary>Tells the worker for which of its nodes a comparison stage held.</summary>
internal sealed record SetCompared(int Stage, byte[] Nodes) : WorkRequest<Counted>
{
    public override long Size => Nodes.Length;
}

internal sealed record CountAnswer : WorkRequest<Counted>;

/// <summary>Has a worker that is alone count a stage's pairs without running it, or give -1.</summary>
internal sealed record CountPairs(int Stage) : WorkRequest<Counted>;

internal sealed record Counted(long Count) : WorkReply
{
    public override long Size => sizeof(long);
}

/// <summary>Asks for the next rows of the answer, as fields that alternate between a sort key and a row.</summary>
internal sealed record NextRows(long MostRows) : WorkRequest<Fields>;

/// <summary>Asks for two fields about each node.</summary>
internal sealed record Describe(byte[] Nodes, Description Wanted) : WorkRequest<Fields>
{
    public override long Size => Nodes.Length;
}

internal enum Description
{
    /// <summary>Its id, and its value or nothing, as JSON.</summary>
    Json,

    /// <summary>A graph node's name, or else its source's, and nothing.</summary>
    Name,

    /// <summary>One byte if it has text, and the text.</summary>
    Text,
}

internal sealed record Fields(byte[] Packed, bool HasMore = false) : WorkReply
{
    public override long Size => Packed.Length;
}
