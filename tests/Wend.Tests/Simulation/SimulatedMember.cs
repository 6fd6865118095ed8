using System.Buffers;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Segments;

namespace Wend.Tests.Simulation;

/// <summary>One process of a cluster: its tenure, and its way to the blobs.</summary>
internal sealed class SimulatedMember : IBlobStore
{
    private readonly SimulatedServer _server;

    public SimulatedMember(SimulatedServer server, string address, Claim claim)
    {
        (_server, Address) = (server, address);
        Tenure.Begin(claim);
        server.RegisterFor(address).Vouch(claim.Epoch, claim.ServerRun);
    }

    public string Address { get; }

    public Tenure Tenure { get; } = new("simulated");

    public SegmentCache Segments => field ??= new(this, folder: null);

    private Disk Disk => _server.Disk;

    public void Append(BlobInfo blob, int firstChunk, IReadOnlyList<ReadOnlyMemory<byte>> chunks)
    {
        var access = Tenure.Start(Tenure.Blobs);
        var all = Disk.Blobs.GetValueOrDefault(blob, []).AddRange(chunks.Select(chunk => chunk.ToArray()));
        _server.Change(Tenure.Epoch, Disk with { Blobs = Disk.Blobs.SetItem(blob, all), BlobWrites = Disk.BlobWrites + 1 });
        Tenure.Finish(access, Disk.BlobWrites);
    }

    public bool TryReadChunk(string key, int chunk, IBufferWriter<byte> output)
    {
        var bytes = Disk.Blobs.FirstOrDefault(blob => blob.Key.Key == key).Value?.ElementAtOrDefault(chunk);
        output.Write(bytes);
        return bytes is not null;
    }

    public List<BlobInfo> BlobsOf(int site) => [.. Disk.Blobs.Keys.Where(blob => blob.Site == site)];

    public void Delete(IEnumerable<string> keys) => _server.Change(
        Tenure.Epoch, Disk with { Blobs = Disk.Blobs.RemoveRange(Disk.Blobs.Keys.IntersectBy(keys, blob => blob.Key)) });
}
