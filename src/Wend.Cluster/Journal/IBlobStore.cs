using System.Buffers;
using Wend.Graph;

namespace Wend.Cluster.Journal;

/// <summary>A blob, and what decides how long it is kept.</summary>
/// <param name="Key">Unique, and never used again.</param>
/// <param name="Site">The site that deletes it when nothing refers to it.</param>
/// <param name="Transaction">The transaction that wrote it, or minus the version if it is a snapshot.</param>
internal sealed record BlobInfo(string Key, int Site, long Transaction)
{
    public static BlobInfo New(int site, long transaction) => new(Guid.NewGuid().ToString("N"), site, transaction);
}

/// <summary>
/// Large, immutable byte strings in chunks, beside the journal and as durable. Calls block, and any thread may make them.
/// </summary>
/// <remarks>A failure of the database is a <see cref="ProblemException"/>.</remarks>
internal interface IBlobStore
{
    /// <summary>The chunks are valid only during the call.</summary>
    void Append(BlobInfo blob, int firstChunk, IReadOnlyList<ReadOnlyMemory<byte>> chunks);

    /// <summary>False if there is no such chunk.</summary>
    bool TryReadChunk(string key, int chunk, IBufferWriter<byte> output);

    List<BlobInfo> BlobsOf(int site);

    void Delete(IEnumerable<string> keys);
}
