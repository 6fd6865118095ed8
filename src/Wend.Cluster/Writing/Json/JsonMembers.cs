using System.Buffers;
using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Wend.Cluster.Writing.Json;

/// <summary>A member of an object, with its name as it is written between the quotes.</summary>
internal sealed record JsonMember(byte[] WrittenName, JsonTree Value)
{
    public long Length => WrittenName.Length + Value.Length + "\"\":,".Length;

    public static JsonMember Of(JsonProperty parsed) =>
        new(JsonMarshal.GetRawUtf8PropertyName(parsed).ToArray(), JsonTree.Of(parsed.Value));
}

/// <summary>An object that a patch has stepped into. Its members keep their order, and new ones come last.</summary>
/// <param name="members">By rank. Ranks rise in the members' order, with gaps where some were removed.</param>
/// <param name="ranks">Each name's rank, or <see cref="Repeated"/>.</param>
/// <param name="nextRank">Above all ranks.</param>
/// <param name="length">See <see cref="JsonTree.Length"/>.</param>
internal sealed class JsonMembers(
    ImmutableSortedDictionary<int, JsonMember> members, ImmutableDictionary<string, int> ranks, int nextRank, long length)
    : JsonContainer
{
    /// <summary>RFC 6901 lets no pointer name a member whose name occurs twice. Both are kept as they are.</summary>
    private const int Repeated = -1;

    public override long Length => length;

    public static JsonMembers Open(JsonElement parsed)
    {
        var members = ImmutableSortedDictionary.CreateBuilder<int, JsonMember>();
        var ranks = ImmutableDictionary.CreateBuilder<string, int>();
        foreach (var (rank, member) in parsed.EnumerateObject().Index())
        {
            members[rank] = JsonMember.Of(member);
            if (!ranks.TryAdd(member.Name, rank)) ranks[member.Name] = Repeated;
        }
        var length = "{}".Length + members.Values.Sum(member => member.Length);
        return new(members.ToImmutable(), ranks.ToImmutable(), members.Count, length);
    }

    public static void Write(IEnumerable<JsonMember> members, IBufferWriter<byte> output, int depth)
    {
        var inner = Deeper(depth);
        output.Write("{"u8);
        foreach (var (at, member) in members.Index())
        {
            output.Write(at > 0 ? ",\""u8 : "\""u8);
            output.Write(member.WrittenName);
            output.Write("\":"u8);
            member.Value.Write(output, inner);
        }
        output.Write("}"u8);
    }

    public override void Write(IBufferWriter<byte> output, int depth) => Write(members.Values, output, depth);

    public override bool IsEqualTo(JsonElement other) =>
        other.ValueKind == JsonValueKind.Object
        && other.GetPropertyCount() == members.Count
        && other.EnumerateObject().DistinctBy(member => member.Name).Count() == members.Count
        && other.EnumerateObject().All(member => Find(member.Name)?.IsEqualTo(member.Value) == true);

    public override JsonTree? Find(string token) => RankOf(token) is { } rank ? members[rank].Value : null;

    public override JsonContainer? Add(string token, JsonTree value)
    {
        if (ranks.ContainsKey(token)) return Replace(token, value);

        var name = JsonEncodedText.Encode(token, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);
        var added = new JsonMember(name.EncodedUtf8Bytes.ToArray(), value);
        return new JsonMembers(members.Add(nextRank, added), ranks.Add(token, nextRank), nextRank + 1, length + added.Length);
    }

    public override JsonContainer? Replace(string token, JsonTree value)
    {
        if (RankOf(token) is not { } rank) return null;

        var growth = value.Length - members[rank].Value.Length;
        return new JsonMembers(members.SetItem(rank, members[rank] with { Value = value }), ranks, nextRank, length + growth);
    }

    public override JsonContainer? Remove(string token) => RankOf(token) is { } rank
        ? new JsonMembers(members.Remove(rank), ranks.Remove(token), nextRank, length - members[rank].Length)
        : null;

    private int? RankOf(string name) => ranks.TryGetValue(name, out var rank) && rank != Repeated ? rank : null;
}
