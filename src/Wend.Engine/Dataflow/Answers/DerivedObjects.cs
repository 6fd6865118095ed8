using System.Runtime.InteropServices;
using System.Text.Json;
using Wend.Engine.Dataflow.Objects;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>The members of the objects that rows show, from which it makes their pieces.</summary>
internal sealed class DerivedObjects(Symbols symbols, QueryBudget budget)
{
    /// <summary>The label of the member that holds a page's file, in an object that only mentions that page.</summary>
    public const string FileLabel = "\0file";

    private const int BytesPerMember = 150;

    private readonly Dictionary<long, HashSet<Fact>> _members = [];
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
                var (holder, member) = (row[0], new Fact(symbols.TextOf(row[1]), row[2], symbols.TextOf(row[3]), row[4]));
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

    public Piece PieceOf(long value) => symbols.IsObject(value) ? new Referred(value)
        : symbols.IsOfKind(value, Symbols.Json) ? new Written(symbols.EntryOf(value)[1..].ToArray())
        : Written.Of(symbols.JsonOf(value));

    /// <param name="id">The object.</param>
    /// <param name="page">The file of the page that it is written for, if any.</param>
    public Piece ContentOf(long id, string? page)
    {
        var facts = _members.GetValueOrDefault(id) ?? [];
        var files = facts.Where(fact => page is not null && fact.Label == FileLabel).ToList();
        var skeletons = facts.Where(fact => symbols.IsOfKind(fact.Shown, Symbols.Skeleton)).ToList();
        if (skeletons is [var made, ..] && files is [])
        {
            var holes = facts.Except(skeletons).ToDictionary(hole => hole.Key, hole => hole.Shown);
            return Skeletons.PieceIn(symbols.EntryOf(made.Shown)[1..], symbols.TextOf(id), hole => PieceOf(holes[hole.Key]));
        }

        List<PieceEdge> members =
        [
            .. facts.Except(files).Except(skeletons)
                .OrderBy(fact => fact.Key, StringComparer.Ordinal).ThenBy(fact => fact.Label, StringComparer.Ordinal)
                .ThenBy(fact => symbols.TextOf(fact.Shown), StringComparer.Ordinal)
                .DistinctBy(fact => (fact.Label, fact.Value))
                .Select(fact => new PieceEdge(fact.Label, PieceOf(fact.Shown))),
        ];
        if (files is not [])
        {
            var file = files.Select(fact => $"{JsonElement.Parse(symbols.JsonOf(fact.Shown))}").Min(StringComparer.Ordinal)!;
            members.RemoveAll(member =>
                member is { Label: "@href" } or { Value: Written { Json: [(byte)'{' or (byte)'[', ..] } });
            members.Insert(0, new PieceEdge("@href", Written.Of(RowJson.Of(Value.Of(HrefOf(file, page!))))));
        }
        return new Compound(Layout.Derived, members) { Id = symbols.TextOf(id) };
    }

    /// <summary>The relative URL by which one file links to another.</summary>
    private static string HrefOf(string file, string from)
    {
        string[] to = SourceName.Normalise(file).Split('/'), folders = SourceName.Normalise(from).Split('/')[..^1];
        var shared = folders.AsSpan().CommonPrefixLength(to.AsSpan(..^1));
        return string.Join('/', [.. folders[shared..].Select(_ => ".."), .. to[shared..].Select(Uri.EscapeDataString)]);
    }

    private readonly record struct Fact(string Label, long Shown, string Key, long Value);
}
