using System.Runtime.CompilerServices;
using Wend.Graph;
using Wend.Graph.Edges;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>An edge step bound to one partition. Each label is tested once, and only if the search meets it.</summary>
internal sealed class LabelFilter(EdgeStep step, Partition partition)
{
    private const byte Yes = 1;
    private const byte No = 2;

    private readonly byte[] _verdicts = new byte[partition.Labels.Count];

    public EdgeStore Edges { get; } = partition.EdgesGoing(step.Backward);

    /// <summary>The packed tables that may hold matching edges.</summary>
    public Adjacency[] Tables => field ??= Edges.Packed.TablesFor(Matches);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(int label) => _verdicts[label] is not 0 and var verdict ? verdict == Yes : Judge(label);

    private bool Judge(int label)
    {
        var matches = step.Test.Matches(partition.Labels[label]);
        _verdicts[label] = matches ? Yes : No;
        return matches;
    }
}
