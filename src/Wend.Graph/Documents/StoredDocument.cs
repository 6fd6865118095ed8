namespace Wend.Graph.Documents;

/// <summary>A document in its place on a site.</summary>
/// <param name="Id">Its source id, which stays the same when the document is replaced.</param>
/// <param name="Content">The tree.</param>
/// <param name="SiteLabels">The number in the site's label table of each of the document's labels.</param>
/// <param name="TargetIds">The source id of each of its link targets. A name has an id whether or not it is loaded.</param>
internal sealed record StoredDocument(int Id, Document Content, int[] SiteLabels, int[] TargetIds)
{
    /// <summary>What is wrong with the way of some links through aliases, such as that two could serve.</summary>
    public Fault[] LinkFaults { get; init; } = [];
}
