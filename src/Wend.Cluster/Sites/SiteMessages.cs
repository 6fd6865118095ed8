using Wend.Graph.Changes;

namespace Wend.Cluster.Sites;

/// <summary>A message that is routed to a site.</summary>
internal interface ISiteMessage
{
    int Site { get; }
}

/// <summary>Answered by an <see cref="IdBatch"/>.</summary>
internal sealed record InternNames(int Site, NameBatch Names) : ISiteMessage;

/// <summary>Answered by <see cref="Akka.Done"/> once queries can read the new version.</summary>
internal sealed record ApplyParts(int Site, List<SourcePart> Parts) : ISiteMessage;
