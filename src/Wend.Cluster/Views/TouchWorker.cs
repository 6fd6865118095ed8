using Wend.Cluster.Commits;
using Wend.Engine.Protocol;
using Wend.Engine.Views;

namespace Wend.Cluster.Views;

/// <summary>Asks what the first few versions in a range touched on the worker's sites.</summary>
internal sealed record FindTouches(long After, long Through) : WorkRequest<Touches>;

/// <summary>Every worker gives the same versions.</summary>
internal sealed record Touches(long[] Versions, VersionTouch[] ByVersion) : WorkReply;

internal sealed class TouchWorker(LocalPartitions published, int[] sites) : IWorker
{
    private const int MostVersions = 256;

    public WorkReply Handle(WorkRequest request)
    {
        var (version, through) = (FindTouches)request;
        List<long> versions = [];
        while (version < through && versions.Count < MostVersions)
        {
            version = published.VersionAfter(sites[0], version);
            versions.Add(version);
        }
        return new Touches([.. versions], [.. versions.Select(each => VersionTouch.Of(published.DeltasAt(sites, each)))]);
    }
}
