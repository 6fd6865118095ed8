using System.IO.Hashing;
using Wend.Formats.Text;

namespace Wend.Cluster.Writing;

/// <summary>Hashes what is read from a stream, which it leaves open.</summary>
internal sealed class HashedStream(Stream source) : ReadOnlyStream
{
    private readonly XxHash3 _hash = new();

    public ulong Hash => _hash.GetCurrentHashAsUInt64();

    public override int Read(Span<byte> buffer)
    {
        var count = source.Read(buffer);
        _hash.Append(buffer[..count]);
        return count;
    }
}
