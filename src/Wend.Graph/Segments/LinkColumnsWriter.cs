using System.Runtime.InteropServices;
using System.Text;
using Wend.Graph.Documents;

namespace Wend.Graph.Segments;

/// <summary>Collects what becomes a segment's <see cref="LinkColumns"/>.</summary>
internal sealed class LinkColumnsWriter
{
    /// <summary>In a list that doubles, and in the sort at the end.</summary>
    private const int BytesHeldPerLink = 48;

    private readonly List<(int Source, int First, int Count)> _holders = [];
    private readonly List<StoredLink> _links = [];
    private readonly OrderedDictionary<string, bool> _fragments = [];

    public long HeldBytes { get; private set; }

    public void Add(int source, InboundLink[] links)
    {
        if (links is []) return;
        _holders.Add((source, _links.Count, links.Length));
        HeldBytes += (long)BytesHeldPerLink * (links.Length + 1);
        foreach (var (number, node, target, fragment) in links)
        {
            var fragmentNumber = -1;
            if (fragment is not null && _fragments.TryAdd(fragment, true, out fragmentNumber))
            {
                HeldBytes += BytesHeldPerLink + (2L * fragment.Length);
            }
            _links.Add(new StoredLink(Holder: 0, number, node, target, fragmentNumber));
        }
    }

    public void WriteTo(SegmentWriter output)
    {
        _holders.Sort();
        output.WriteColumn<int>([.. _holders.Select(holder => holder.Source)]);
        output.WriteColumn<int>(StartsOf(_holders.Select(holder => holder.Count)));
        WriteByTarget(WriteByHolder(output), output);

        var start = output.StartColumn();
        foreach (var fragment in _fragments.Keys) output.Append<byte>(Encoding.UTF8.GetBytes(fragment));
        output.EndColumn<byte>(start);
        output.WriteColumn<int>(StartsOf(_fragments.Keys.Select(Encoding.UTF8.GetByteCount)));
    }

    private static int[] StartsOf(IEnumerable<int> lengths)
    {
        List<int> starts = [0];
        foreach (var length in lengths) starts.Add(checked(starts[^1] + length));
        return [.. starts];
    }

    private static void WriteByTarget(long[] targetsAndIndexes, SegmentWriter output)
    {
        Array.Sort(targetsAndIndexes);
        List<int> targets = [], starts = [];
        for (var at = 0; at < targetsAndIndexes.Length; at++)
        {
            var target = (int)(targetsAndIndexes[at] >> 32);
            if (at > 0 && target == targets[^1]) continue;
            targets.Add(target);
            starts.Add(at);
        }
        output.WriteColumn<int>(CollectionsMarshal.AsSpan(targets));
        output.WriteColumn<int>([.. starts, targetsAndIndexes.Length]);
        output.WriteColumn<int>(Array.ConvertAll(targetsAndIndexes, both => (int)both));
    }

    /// <summary>Returns each link's target above its index.</summary>
    private long[] WriteByHolder(SegmentWriter output)
    {
        var (targetsAndIndexes, index) = (new long[_links.Count], 0);
        var start = output.StartColumn();
        foreach (var (position, (_, first, count)) in _holders.Index())
        {
            var links = CollectionsMarshal.AsSpan(_links).Slice(first, count);
            foreach (ref var link in links)
            {
                link = link with { Holder = position };
                targetsAndIndexes[index] = ((long)link.Target << 32) | (uint)index;
                index++;
            }
            output.Append<StoredLink>(links);
        }
        output.EndColumn<StoredLink>(start);
        return targetsAndIndexes;
    }
}
