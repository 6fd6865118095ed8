namespace Wend.Cluster.Journal;

/// <summary>In bytes.</summary>
/// <param name="Used">What the database takes.</param>
/// <param name="Free">What its disk has left, if that can be seen from here.</param>
internal sealed record DiskUse(long Used, long? Free);
