using Wend.Graph.History;

namespace Wend.Cluster.Journal.History;

/// <summary>The numbers are stored, so they never change.</summary>
internal enum PastKind
{
    Put = 0,
    AddEdges = 1,
    RemoveEdges = 2,
    Delete = 3,
}

/// <summary>A version that the history has.</summary>
/// <param name="Version">Its number.</param>
/// <param name="Transaction">What its changes are stored under. For one that was restored, that is below zero.</param>
/// <param name="Time">Its time.</param>
internal sealed record PastCommit(long Version, long Transaction, CommitTime Time);

/// <summary>What is known of a change to a source without reading its content.</summary>
/// <param name="Number">Its place among the changes of its transaction. Of two that put one source, the later counts.</param>
/// <param name="Name">The source's.</param>
/// <param name="Kind">What it did.</param>
/// <param name="Format">Empty unless it put the source.</param>
/// <param name="Length">The bytes that it put.</param>
internal sealed record ChangeHead(int Number, string Name, PastKind Kind, string Format, long Length);

/// <summary>A part of a change's content, compressed. Each change has at least one, numbered from 0.</summary>
internal sealed record PastBlock(long Transaction, ChangeHead Change, int Number, byte[] Packed);

internal sealed record PastChange(PastCommit Commit, ChangeHead Head)
{
    /// <summary>Whether it makes all earlier changes to its source needless.</summary>
    public bool IsWhole => Head.Kind is PastKind.Put or PastKind.Delete;

    /// <summary>Of one source's changes in order, those that make it what it is after them. None if it is absent.</summary>
    public static List<PastChange> InEffect(IEnumerable<PastChange> changes)
    {
        List<PastChange> all = [.. changes];
        var last = all.FindLastIndex(change => change.IsWhole);
        return last < 0 || all[last].Head.Kind == PastKind.Delete ? [] : all[last..];
    }
}
