using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using Wend.Graph;

namespace Wend.Cluster.Writing.Json;

/// <summary>
/// A JSON value while it is patched. It is immutable, so a copy shares its original and allocates nothing, and it knows its
/// length, so a result that is too large is refused before any of it is written.
/// </summary>
internal abstract class JsonTree
{
    /// <summary>Trees are walked by recursion, so they get less depth than the readers allow.</summary>
    public const int MostDepth = 500;

    /// <summary>Its bytes when it is written out, or somewhat more.</summary>
    public abstract long Length { get; }

    /// <summary>Null for a scalar.</summary>
    public abstract JsonContainer? Container { get; }

    /// <summary>Equality as RFC 6902 defines it for <c>test</c>.</summary>
    public abstract bool IsEqualTo(JsonElement other);

    public abstract void Write(IBufferWriter<byte> output, int depth);

    public static JsonTree Of(JsonElement element) => new Untouched(element);

    /// <summary>A value as it was parsed. Its scalars and names are written again byte for byte.</summary>
    private sealed class Untouched(JsonElement element) : JsonTree
    {
        private JsonContainer? _container;

        public override long Length => JsonMarshal.GetRawUtf8Value(element).Length;

        // Made only when a pointer leads into it, so that a small patch builds little of a large document.
        public override JsonContainer? Container => _container ??= element.ValueKind switch
        {
            JsonValueKind.Object => JsonMembers.Open(element),
            JsonValueKind.Array => JsonItems.Open(element),
            _ => null,
        };

        public override bool IsEqualTo(JsonElement other) => element.ValueKind == other.ValueKind && element.ValueKind switch
        {
            JsonValueKind.Object or JsonValueKind.Array => Container!.IsEqualTo(other),
            JsonValueKind.Number => ExactNumber.Parse(element.GetRawText()) == ExactNumber.Parse(other.GetRawText()),
            JsonValueKind.String => element.ValueEquals(other.GetString()),
            _ => true,
        };

        public override void Write(IBufferWriter<byte> output, int depth)
        {
            switch (element.ValueKind)
            {
                case JsonValueKind.Object:
                    JsonMembers.Write(element.EnumerateObject().Select(JsonMember.Of), output, depth);
                    break;
                case JsonValueKind.Array:
                    JsonItems.Write(element.EnumerateArray().Select(Of), output, depth);
                    break;
                default:
                    output.Write(JsonMarshal.GetRawUtf8Value(element));
                    break;
            }
        }
    }
}

/// <summary>An object or an array. Each change gives a new one, or null if the token names no place for that change.</summary>
internal abstract class JsonContainer : JsonTree
{
    public override JsonContainer Container => this;

    public abstract JsonTree? Find(string token);

    public abstract JsonContainer? Add(string token, JsonTree value);

    public abstract JsonContainer? Replace(string token, JsonTree value);

    public abstract JsonContainer? Remove(string token);

    protected static int Deeper(int depth) => depth < MostDepth
        ? depth + 1
        : throw new ProblemException(ProblemKind.OverLimit, $"a patched document may have at most {MostDepth} levels");
}
