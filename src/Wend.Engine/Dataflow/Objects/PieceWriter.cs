using System.Buffers;
using System.Text;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Objects;

/// <summary>Writes pieces as nested JSON, in the form that a copy has. For one row.</summary>
/// <param name="output">Takes the JSON.</param>
/// <param name="budget">Bounds its size.</param>
/// <param name="contentOf">Gives an object's content by its id.</param>
internal sealed class PieceWriter(ArrayBufferWriter<byte> output, QueryBudget budget, Func<long, Piece>? contentOf = null)
{
    /// <summary>A client parses a row of up to 4,096 levels, and an object can take three.</summary>
    public const int MostLevels = 1000;

    /// <summary>The member that numbers an object where it first occurs.</summary>
    public const string OidLabel = "#oid";

    /// <summary>The only member of each later occurrence.</summary>
    public const string ReferenceLabel = "#ref";

    private const string Text = "#text";

    /// <summary>Up to so many members, comparing each with each is quicker than hashing them.</summary>
    private const int FewMembers = 12;

    private readonly Dictionary<long, Piece> _contents = [];
    private readonly HashSet<Compound> _around = [];

    // The objects that occur more than once, each with its number once it has been written.
    private readonly Dictionary<Compound, int?> _shared = [];
    private int _oidCount;

    public static ProblemException TooDeep() =>
        new(ProblemKind.OverLimit, $"objects can be nested at most {MostLevels:N0} deep");

    /// <summary>Has each object that occurs more than once in these pieces written only once, under a number.</summary>
    public void NumberShared(IEnumerable<Piece> pieces)
    {
        HashSet<Compound> seen = [];
        for (Stack<Piece?> pending = new(pieces); pending.TryPop(out var piece);)
        {
            if (Resolved(piece) is not Compound compound) continue;
            if (seen.Add(compound)) MembersOf(compound).ForEach(member => pending.Push(member.Value));
            else if (compound.Layout != Layout.Array) _shared[compound] = null;
        }
    }

    public void Write(Piece piece)
    {
        // Shared objects and texts are written each time, so a few can make a huge row.
        budget.CheckRoom(4L * output.WrittenCount);
        switch (Resolved(piece))
        {
            case Written written:
                output.Write(written.Json);
                break;
            case Compound again when _shared.GetValueOrDefault(again) is { } oid:
                output.Write(Encoding.UTF8.GetBytes($"{{\"{ReferenceLabel}\":{oid}}}"));
                break;
            case Compound inside when _around.Contains(inside):
                output.WriteString(inside.Id);
                break;
            case Compound compound:
                WriteAround(compound);
                break;
        }
    }

    private static bool IsContent(PieceEdge member) => member.Label is not (['@', ..] or OidLabel);

    private static bool AreDistinct(List<PieceEdge> members)
    {
        if (members.Count > FewMembers) return false;
        for (var at = 1; at < members.Count; at++)
        {
            for (var before = 0; before < at; before++)
            {
                if (members[before].Label == members[at].Label) return false;
            }
        }
        return true;
    }

    private static bool NeedsList(List<PieceEdge> members)
    {
        List<string> runs = [];
        foreach (var member in members.Where(IsContent))
        {
            if (runs is [] || runs[^1] != member.Label) runs.Add(member.Label!);
        }
        return runs.Count > 1 && (runs.Contains(Text) || runs.Distinct().Count() < runs.Count);
    }

    /// <summary>Texts that a dropped element has left side by side are one.</summary>
    private static List<PieceEdge> WithTextsJoined(List<PieceEdge> members)
    {
        static byte[]? StringIn(PieceEdge member) =>
            member is { Label: Text, Value: Written { Json: [(byte)'"', ..] json } } ? json : null;

        List<PieceEdge> joined = new(members.Count);
        foreach (var member in members)
        {
            if (joined is [.., var last] && StringIn(last) is { } before && StringIn(member) is { } after)
            {
                joined[^1] = last with { Value = new Written([.. before.AsSpan(..^1), .. after.AsSpan(1)]) };
            }
            else
            {
                joined.Add(member);
            }
        }
        return joined;
    }

    private Piece? Resolved(Piece? piece)
    {
        // An object is another one if a case for an atom gives a call. Round a circle of those there is nothing.
        for (var count = 0; piece is Referred { Id: var id }; count++)
        {
            if (count > _contents.Count) return Written.Of("null");
            if (!_contents.TryGetValue(id, out piece)) _contents[id] = piece = contentOf!(id);
        }
        return piece;
    }

    /// <summary>With those that are spliced in. Each object is spliced at most once, so a cycle ends.</summary>
    private List<PieceEdge> MembersOf(Compound compound)
    {
        var members = compound.Members;
        if (members.Exists(member => member.Label is null))
        {
            HashSet<Compound> spliced = [compound];
            Stack<PieceEdge> pending = new(Enumerable.Reverse(members));
            for (members = []; pending.TryPop(out var member);)
            {
                if (member.Label is not null) members.Add(member);
                else if (Resolved(member.Value) is Compound inner && spliced.Add(inner))
                {
                    foreach (var own in Enumerable.Reverse(inner.Members)) pending.Push(own);
                }
            }
        }
        return compound.Layout switch
        {
            Layout.Element => WithTextsJoined(members),
            Layout.GraphNode =>
                [.. members.OrderBy(member => member.Label, StringComparer.Ordinal).ThenBy(KeyOf, StringComparer.Ordinal)],
            _ => members,
        };
    }

    private string KeyOf(PieceEdge member) => Resolved(member.Value) switch
    {
        Written written => Encoding.UTF8.GetString(written.Json),
        var other => (other as Compound)?.Id ?? "",
    };

    // What has no id cannot occur again, and is no level of its own.
    private void WriteAround(Compound compound)
    {
        if (compound.Id != "" && _around.Add(compound) && _around.Count > MostLevels) throw TooDeep();
        WriteCompound(compound);
        _around.Remove(compound);
    }

    private void WriteCompound(Compound compound)
    {
        var members = MembersOf(compound);
        switch (compound.Layout, members)
        {
            case (Layout.Array, _):
                WriteItems(members);
                return;
            case (Layout.Element, []):
                output.WriteString("");
                return;
            case (Layout.Element, [{ Label: Text, Value: { } text }]):
                Write(text);
                return;
        }

        if (_shared.ContainsKey(compound))
        {
            _shared[compound] = ++_oidCount;
            members = [new PieceEdge(OidLabel, Written.Of($"{_oidCount}")), .. members];
        }
        if (compound.Layout is Layout.Derived or Layout.Element && NeedsList(members))
        {
            var isContent = members.ToLookup(IsContent);
            var content = isContent[true].Select(member =>
                member.Label == Text ? member : new PieceEdge("", new Compound(Layout.Data, [member with { IsItem = false }])));
            members = [.. isContent[false], new PieceEdge("#content", new Compound(Layout.Array, [.. content]))];
        }
        WriteByName(members);
    }

    private void WriteByName(List<PieceEdge> members)
    {
        output.Write("{"u8);
        var isFirst = true;
        void WriteName(string label)
        {
            if (!isFirst) output.Write(","u8);
            isFirst = false;
            output.WriteString(label);
            output.Write(":"u8);
        }

        if (AreDistinct(members))
        {
            foreach (var member in members)
            {
                WriteName(member.Label!);
                if (member is { IsItem: false, Value: { } only }) Write(only);
                else WriteItems([member]);
            }
        }
        else
        {
            foreach (var same in members.GroupBy(member => member.Label!, (_, same) => same.ToList()))
            {
                WriteName(same[0].Label!);
                if (same is [{ IsItem: false, Value: { } only }]) Write(only);
                else WriteItems(same);
            }
        }
        output.Write("}"u8);
    }

    private void WriteItems(List<PieceEdge> members) =>
        output.WriteList(members.Select(member => member.Value).OfType<Piece>(), Write);
}
