using Wend.Engine.Paths.Product;
using Wend.Engine.Runtime;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Queries;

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

/// <summary>Runs a stage's search to a local fixpoint, from its seeds the first time and from the visits in the inbox.</summary>
internal sealed record Advance(int Stage) : WorkRequest<Advanced>;

/// <summary>The outbox has the new visits that belong to other workers.</summary>
/// <param name="SummaryId">That of the summary which the worker keeps for this search, if it has one.</param>
/// <param name="MoveCount">About how many moves it would cost to bring one up to date.</param>
internal sealed record Advanced(Guid? SummaryId, long MoveCount) : WorkReply;

/// <summary>Advances a search, and asks which visits to other workers follow from each visit that they could send.</summary>
/// <param name="Stage">The search.</param>
/// <param name="Known">The id of the worker's summary that the coordinator already has.</param>
internal sealed record Summarise(int Stage, Guid? Known) : WorkRequest<Summarised>;

/// <param name="Crossings">The new visits that belong to other workers.</param>
/// <param name="Id">The summary's.</param>
internal sealed record Summarised(byte[] Crossings, Guid Id) : WorkReply
{
    /// <summary>The summary or what a patch adds to it, unless it is known.</summary>
    public GraphPiece? Piece { get; init; }

    /// <summary>If the piece is a patch of the known summary, the vertices that it retires.</summary>
    public byte[]? Retired { get; init; }

    public override long Size => Crossings.Length + (Piece?.Size ?? 0) + (Retired?.Length ?? 0);
}

/// <summary>Ends a search, from those vertices of the worker's summary that are reached.</summary>
internal sealed record EnterSummary(int Stage, byte[] ReachedBits) : WorkRequest<Counted>
{
    public override long Size => ReachedBits.Length;
}

/// <summary>Asks for the product graph that a stage's search reached. A worker keeps one that is too large to send.</summary>
internal sealed record Export(int Stage, long MostBytes) : WorkRequest<Exported>;

internal sealed record Exported(GraphPiece? Piece) : WorkReply
{
    public override long Size => Piece?.Size ?? 0;
}

/// <summary>Gives a worker some of a stage's pairs to keep. With none, a worker that is alone finds them all itself.</summary>
internal sealed record KeepPairs(int Stage, byte[]? Pairs) : WorkRequest<Counted>
{
    public override long Size => Pairs?.Length ?? 0;
}

/// <summary>Tells the worker for which of its nodes a comparison stage held.</summary>
internal sealed record SetCompared(int Stage, byte[] Nodes) : WorkRequest<Counted>
{
    public override long Size => Nodes.Length;
}

internal sealed record CountAnswer : WorkRequest<Counted>;

/// <summary>Asks for the ids of the answer's nodes, once its stages have run.</summary>
internal sealed record ListEnds : WorkRequest<Fields>;

/// <summary>Has a worker that is alone count a stage's pairs without running it, or give -1.</summary>
internal sealed record CountPairs(int Stage) : WorkRequest<Counted>;
