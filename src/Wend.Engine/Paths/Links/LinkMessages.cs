using Wend.Engine.Runtime;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Links;

/// <summary>What a source that has come, changed or gone means for the links of others.</summary>
/// <param name="Source">Its id.</param>
/// <param name="Name">Its name.</param>
/// <param name="Existed">Whether it was there before.</param>
/// <param name="Exists">Whether it is there now.</param>
/// <param name="IsStrict">Whether it goes without most of the aliases that follow from its name.</param>
/// <param name="Aliases">Those that it declares.</param>
/// <param name="Anchors">Its anchors, if one of its aliases is only for those.</param>
internal sealed record Declaration(
    int Source, string Name, bool Existed, bool Exists, bool IsStrict, Alias[] Aliases, string[] Anchors)
{
    /// <summary>If it forwards links, the id of an absent source for those that come to nothing.</summary>
    public int? Vacancy { get; init; }
}

/// <summary>Where a document's links now lead, or null if that is where they are stored to lead.</summary>
internal sealed record Redirection(int Source, InboundLink[]? Links);

/// <summary>Asks which linkings a worker has.</summary>
internal sealed record ListLinkings(long Version) : WorkRequest<LinkingsListed>;

/// <param name="Current">Those that hold for this version as far as the worker's own documents show.</param>
/// <param name="Bases">Those that it can start from.</param>
internal sealed record LinkingsListed(Guid[] Current, Guid[] Bases) : WorkReply;

internal sealed record UseLinking(Guid Id) : WorkRequest<Counted>;

/// <summary>Asks how the worker's documents differ from those of a linking, or from none.</summary>
internal sealed record Declare(Guid? Base) : WorkRequest<Declared>;

internal sealed record Declared(Declaration[] Declarations) : WorkReply;

/// <summary>Gives a worker all declarations, and asks who links to those of its names that now lead elsewhere.</summary>
internal sealed record FindHolders(Declaration[] Declarations) : WorkRequest<HoldersFound>;

internal sealed record HoldersFound(int[] Sources) : WorkReply;

/// <summary>Has a worker resolve the links of some of its documents again.</summary>
internal sealed record Redirect(int[] Sources) : WorkRequest<Redirected>;

internal sealed record Redirected(Redirection[] Redirections) : WorkReply;

/// <summary>Gives a worker the links that now lead into its sites, which completes a linking.</summary>
internal sealed record SettleLinking(Guid Id, Redirection[] Redirections) : WorkRequest<Counted>;
