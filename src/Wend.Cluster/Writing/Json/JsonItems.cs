using System.Buffers;
using System.Collections.Immutable;
using System.Text.Json;

namespace Wend.Cluster.Writing.Json;

/// <summary>An array that a patch has stepped into.</summary>
internal sealed class JsonItems(ImmutableList<JsonTree> items, long length) : JsonContainer
{
    public override long Length => length;

    public static JsonItems Open(JsonElement array)
    {
        ImmutableList<JsonTree> items = [.. array.EnumerateArray().Select(Of)];
        return new(items, "[]".Length + items.Sum(LengthOf));
    }

    public static void Write(IEnumerable<JsonTree> items, IBufferWriter<byte> output, int depth)
    {
        var inner = Deeper(depth);
        output.Write("["u8);
        foreach (var (at, item) in items.Index())
        {
            if (at > 0) output.Write(","u8);
            item.Write(output, inner);
        }
        output.Write("]"u8);
    }

    public override void Write(IBufferWriter<byte> output, int depth) => Write(items, output, depth);

    public override bool IsEqualTo(JsonElement other) =>
        other.ValueKind == JsonValueKind.Array
        && other.GetArrayLength() == items.Count
        && items.Zip(other.EnumerateArray()).All(pair => pair.First.IsEqualTo(pair.Second));

    public override JsonTree? Find(string token) => IndexOfItem(token) is { } at ? items[at] : null;

    public override JsonContainer? Add(string token, JsonTree value)
    {
        var at = token == JsonPointer.PastTheEnd ? items.Count : JsonPointer.IndexIn(token);
        return at <= items.Count ? new JsonItems(items.Insert(at.Value, value), length + LengthOf(value)) : null;
    }

    public override JsonContainer? Replace(string token, JsonTree value) =>
        IndexOfItem(token) is { } at ? new JsonItems(items.SetItem(at, value), length - items[at].Length + value.Length) : null;

    public override JsonContainer? Remove(string token) =>
        IndexOfItem(token) is { } at ? new JsonItems(items.RemoveAt(at), length - LengthOf(items[at])) : null;

    private static long LengthOf(JsonTree item) => item.Length + ",".Length;

    private int? IndexOfItem(string token) => JsonPointer.IndexIn(token) is { } at && at < items.Count ? at : null;
}
