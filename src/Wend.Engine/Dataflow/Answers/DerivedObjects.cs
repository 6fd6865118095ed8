using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>The members of the objects that rows show, from which it writes them as nested JSON.</summary>
internal sealed class DerivedObjects(Symbols symbols, QueryBudget budget)
{
    /// <summary>A client parses a row of up to 4,096 levels, and an object can take three.</summary>
    private const int MostLevels = 1000;

    private const int BytesPerMember = 150;

    private readonly Dictionary<long, HashSet<Member>> _members = [];
    private readonly KeyedRows _holders = new(1, 2, budget);

    /// <summary>
    /// Takes a step's changes to <see cref="Results.Members"/>, and gives the objects that they touch.
    /// </summary>
    public HashSet<long> Apply(Relation changes)
    {
        HashSet<long> touched = [];
        foreach (var weight in (int[])[-1, 1])
        {
            foreach (var number in changes.Changes(isAdded: weight > 0))
            {
                var row = changes.Rows[number][1..];
                var (holder, member) = (row[0], new Member(symbols.TextOf(row[1]), row[2], symbols.TextOf(row[3]), row[4]));
                var members = CollectionsMarshal.GetValueRefOrAddDefault(_members, holder, out _) ??= [];
                budget.Charge(weight * BytesPerMember);
                if (weight > 0) members.Add(member);
                else if (members.Remove(member) && members.Count == 0) _members.Remove(holder);
                if (symbols.IsObject(member.Shown)) _holders.Add([member.Shown, holder], weight);
                touched.Add(holder);
            }
        }
        for (Stack<long> pending = new(touched); pending.TryPop(out var inner);)
        {
            foreach (var row in _holders.RowsOf([inner]).Where(row => touched.Add(row[1]))) pending.Push(row[1]);
        }
        return touched;
    }

    public void Write(long value, ArrayBufferWriter<byte> output) => Write(value, [], output);

    private void Write(long value, HashSet<long> around, ArrayBufferWriter<byte> output)
    {
        // Shared objects and texts are written each time, so a few can make a huge row.
        budget.CheckRoom(4L * output.WrittenCount);

        // An object inside itself is shown by its id.
        if (!symbols.IsObject(value) || !around.Add(value))
        {
            Encoding.UTF8.GetBytes(symbols.JsonOf(value), output);
            return;
        }
        if (around.Count > MostLevels)
        {
            throw new ProblemException(ProblemKind.OverLimit, $"objects can be nested at most {MostLevels:N0} deep");
        }

        var members = (_members.GetValueOrDefault(value) ?? [])
            .OrderBy(member => member.Key, StringComparer.Ordinal).ThenBy(member => member.Label, StringComparer.Ordinal)
            .ThenBy(member => symbols.TextOf(member.Shown), StringComparer.Ordinal)
            .DistinctBy(member => (member.Label, member.Value));
        WriteMembers([.. members.Select(member => (member.Label, (Action)(() => Write(member.Shown, around, output))))], output);
        around.Remove(value);
    }

    // As in a copy, children are by name unless only a list can keep their order.
    private static void WriteMembers(List<(string Label, Action Write)> members, ArrayBufferWriter<byte> output)
    {
        (string, Action) Named(IGrouping<string, Action> same) =>
            (same.Key, same.Count() == 1 ? same.Single() : () => output.WriteList(same, write => write()));

        var content = members.FindAll(member => !member.Label.StartsWith('@'));
        var byName = content.ToLookup(member => member.Label, member => member.Write);
        var isOrdered = (byName.Count > 1 && byName.Contains("#text"))
            || !byName.SelectMany(same => same).SequenceEqual(content.Select(member => member.Write));
        var named = (isOrdered ? members.Except(content) : members).GroupBy(member => member.Label, member => member.Write)
            .Select(Named);
        output.WriteObject(!isOrdered ? named : named.Append(("#content", () => output.WriteList(content, member =>
        {
            if (member.Label == "#text") member.Write();
            else output.WriteObject([member]);
        }))));
    }

    private readonly record struct Member(string Label, long Shown, string Key, long Value);
}
