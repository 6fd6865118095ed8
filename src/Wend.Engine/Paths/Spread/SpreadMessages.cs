using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Spread;

/// <summary>A request to a worker's <see cref="SpreadPiece"/> of a stage.</summary>
internal interface ISpreadRequest
{
    int Stage { get; }
}

/// <summary>Has a worker put its starts up as rows, each a node and its id as JSON, in answer order.</summary>
internal sealed record NextStarts(int Stage, long MostRows) : WorkRequest<Fields>, ISpreadRequest;

/// <summary>How the starts of one search of a spread product graph are told apart.</summary>
internal enum Origins
{
    /// <summary>It goes on with the search that is under way.</summary>
    AsBefore,

    /// <summary>Each of some starts is an origin, and is known by its position among them.</summary>
    Listed,

    /// <summary>Each start is an origin, and is known by its node.</summary>
    Each,

    /// <summary>All starts are one origin.</summary>
    Together,
}

/// <summary>Searches a piece to a local fixpoint, and counts the ends that have been reached from each origin.</summary>
/// <param name="Stage">The search.</param>
/// <param name="Origins">Starts a new search, unless it is <see cref="Origins.AsBefore"/>.</param>
/// <param name="Starts">If they are listed, rows of <see cref="NextStarts"/>.</param>
internal sealed record SearchPiece(int Stage, Origins Origins, byte[][] Starts) : WorkRequest<PieceSearched>, ISpreadRequest
{
    public override long Size => Starts.Sum(start => (long)start.Length);
}

internal sealed record PieceSearched(long EndCount, long MarkCount) : WorkReply;

/// <summary>Follows the routes to the ends of the last search back to their starts, where each becomes a row.</summary>
internal sealed record TraceRoutes(int Stage) : WorkRequest<Counted>, ISpreadRequest;
