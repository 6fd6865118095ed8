namespace Wend.Client;

/// <summary>Where a database's data is.</summary>
/// <param name="Version">The version that was looked at.</param>
/// <param name="Members">The processes that make up the database.</param>
/// <param name="Sites">Its partitions.</param>
public sealed record ClusterInfo(long Version, IReadOnlyList<MemberInfo> Members, IReadOnlyList<SiteInfo> Sites)
{
    /// <summary>
    /// What its SQL database takes on disk, or null if it has none. The members' copies of segments come on top.
    /// </summary>
    public long? DatabaseBytes { get; init; }
}

/// <summary>A process of a database.</summary>
/// <param name="Address">Its address in the cluster, or <c>local</c> if there is only the one process.</param>
/// <param name="Status">Its state in the cluster, such as <c>up</c>, <c>leaving</c> or <c>unreachable</c>.</param>
public sealed record MemberInfo(string Address, string Status);

/// <summary>A partition of a database.</summary>
/// <param name="Site">Its number.</param>
/// <param name="Member">The address of the member that holds it.</param>
/// <param name="Sources">The sources whose names it owns.</param>
/// <param name="Nodes">The nodes of its documents, text included.</param>
/// <param name="Edges">The graph edges that start on it.</param>
/// <param name="Bytes">An estimate of the memory that it takes beside its segments.</param>
/// <param name="Lag">The committed versions that it has yet to apply.</param>
public sealed record SiteInfo(int Site, string Member, long Sources, long Nodes, long Edges, long Bytes, long Lag)
{
    /// <summary>The number of files in which it is stored and searched.</summary>
    public int Segments { get; init; }

    /// <summary>Their size. The system keeps in memory as much of them as is used and fits.</summary>
    public long SegmentBytes { get; init; }
}
