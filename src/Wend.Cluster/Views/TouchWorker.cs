using Wend.Cluster.Commits;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Views;

/// <summary>Asks what the first few versions in a range touched on the worker's sites.</summary>
internal sealed record FindTouches(long After, long Through) : WorkRequest<Touches>;

/// <summary>Every worker gives the same versions.</summary>
internal sealed record Touches(TouchedVersion[] Versions) : WorkReply;

/// <summary>One version in one process.</summary>
/// <param name="Version">Its number.</param>
/// <param name="Touch">What it touched there.</param>
/// <param name="ReplacedBytes">What it takes there to keep the version before it as well.</param>
internal sealed record TouchedVersion(long Version, VersionTouch Touch, long ReplacedBytes);

internal sealed class TouchWorker(LocalPartitions published, int[] sites) : IWorker
{
    private const int MostVersions = 256;

    public WorkReply Handle(WorkRequest request)
    {
        var (version, through) = (FindTouches)request;
        List<TouchedVersion> versions = [];
        while (version < through && versions.Count < MostVersions)
        {
            version = published.VersionAfter(sites[0], version);
            var changes = published.DeltasAt(sites, version);
            var touch = VersionTouch.Of(changes, StoredProgram.PredicatesOf);
            versions.Add(new(version, touch, changes.Sum(PartitionSize.ReplacedBy)));
        }
        return new Touches([.. versions]);
    }
}
