using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Schemas.Guides;

/// <summary>Nodes of other workers that a label leads to from a path.</summary>
internal sealed record GuideHops(int Parent, string Label, long[] Nodes);

/// <summary>Completes the last level of paths with other workers' hops, and asks what the worker has of each.</summary>
internal sealed record SettleLevel(GuideHops[] Hops) : WorkRequest<GuidePart>;

/// <summary>Asks for the edges from some paths of the last level, each of which now has a number.</summary>
internal sealed record ExpandLevel(OpenPath[] Paths) : WorkRequest<LevelExpanded>;

internal sealed record OpenPath(int Number, int Parent, string Label);

internal sealed record LevelExpanded(GuideHops[] Hops) : WorkReply;

internal sealed record GuidePart(GuideEntry[] Entries) : WorkReply;

/// <summary>
/// The strong DataGuide of what is no tree: graph nodes, and documents with oids. It is made level by level, like a deterministic
/// automaton from a nondeterministic one, and can be as large. So it stops at a bound, and marks the paths that it leaves open.
/// </summary>
internal sealed class GraphGuide(GraphView view, Limits limits, QueryBudget budget)
{
    public const int MostPaths = 1000;
    private const long MostExpanded = 3_000_000;

    private readonly AllEdges _edges = new(view, limits);
    private readonly ValueReader _values = new(view);
    private Dictionary<(int Parent, string Label), Reached> _level = new() { [(-1, "")] = new() { Nodes = [.. RootsIn(view)] } };

    public static async Task<Guide> OfAsync(WorkerTeam team)
    {
        var (guide, expanded, hops) = (new Guide(), 0L, new List<GuideHops>());
        Dictionary<(long Count, long Fingerprint), int> seen = [];
        while (true)
        {
            var parts = await team.AskEachAsync(worker => new SettleLevel(
                [.. hops.Select(some =>
                    some with { Nodes = Array.FindAll(some.Nodes, node => team.WorkerOf(new NodeId(node)) == worker) })]));
            List<OpenPath> open = [];
            var level = parts.SelectMany(part => part.Entries).GroupBy(entry => (entry.Parent, entry.Label));
            foreach (var entries in level.OrderBy(same => same.Key.Parent).ThenBy(same => same.Key.Label, StringComparer.Ordinal))
            {
                var number = guide.PathTo(entries.Key.Parent, entries.Key.Label);
                var facts = guide.Paths[number];
                foreach (var entry in entries) facts.Add(entry);
                var set = (facts.Count, entries.Aggregate(0L, (sum, entry) => sum + entry.Fingerprint));
                if (!entries.Any(entry => entry.GoesOn)) continue;
                if (!seen.TryAdd(set, number)) facts.Same = seen[set];
                else if (number > 0 && (number > MostPaths || (expanded += facts.Count) > MostExpanded)) facts.IsCut = true;
                else open.Add(new OpenPath(number, facts.Parent, facts.Label));
            }

            if (open is []) return guide;
            hops = [.. (await team.AskAllAsync(new ExpandLevel([.. open]))).SelectMany(reply => reply.Hops)];
        }
    }

    public GuidePart Settle(GuideHops[] hops)
    {
        foreach (var some in hops)
        {
            ReachedBy(some.Parent, some.Label).Nodes.UnionWith(some.Nodes.Select(node => new NodeId(node)));
        }
        return new GuidePart(
            [.. _level.Select(path =>
                Describe(new PathFacts(path.Key.Parent, path.Key.Label) { Holders = path.Value.Holders }, path.Value.Nodes))]);
    }

    public LevelExpanded Expand(OpenPath[] paths)
    {
        (var last, _level, var size) = (_level, [], 0L);
        foreach (var path in paths)
        {
            foreach (var node in last.GetValueOrDefault((path.Parent, path.Label))?.Nodes ?? [])
            {
                budget.CheckCancelled();
                foreach (var (far, label) in _edges.From(node))
                {
                    var reached = ReachedBy(path.Number, Guide.NameOf(label));
                    (reached.Holders, reached.LastHolder) = (reached.Holders + (reached.LastHolder == node ? 0 : 1), node);
                    if (reached.Nodes.Add(far)) budget.CheckRoom(size += 40);
                }
            }
        }

        GuideHops[] hops =
        [
            .. _level.Select(path => new GuideHops(
                path.Key.Parent,
                path.Key.Label,
                [.. path.Value.Nodes.Where(node => !view.Owns(node)).Select(node => node.Bits)])),
        ];
        foreach (var reached in _level.Values) reached.Nodes.RemoveWhere(node => !view.Owns(node));
        return new LevelExpanded(Array.FindAll(hops, some => some.Nodes is not []));
    }

    private static IEnumerable<NodeId> RootsIn(GraphView data) => data.Partitions.SelectMany(StageResults.StartsIn)
        .Where(node => node.IsGraphNode || data.DocumentOf(node).Content.References.Count > 0);

    private GuideEntry Describe(PathFacts facts, HashSet<NodeId> nodes)
    {
        var (fingerprint, goesOn) = (0L, false);
        foreach (var node in nodes)
        {
            budget.CheckCancelled();
            facts.AddNode(_values.KindOf(node, out var text), text, source: -1, weight: 1);
            goesOn |= node.IsGraphNode
                ? view.OwnerOf(node.Index)!.Outgoing.HasEdges(view.Layout.SlotOf(node.Index))
                : view.DocumentOf(node).Content.Ends[node.Index] > node.Index + 1;
            fingerprint += (long)System.IO.Hashing.XxHash3.HashToUInt64(BitConverter.GetBytes(node.Bits));
        }

        return facts.ToEntry() with { Fingerprint = fingerprint, GoesOn = goesOn };
    }

    private Reached ReachedBy(int parent, string label) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_level, (parent, label), out _) ??= new();

    private sealed class Reached
    {
        public HashSet<NodeId> Nodes { get; init; } = [];

        public long Holders { get; set; }

        public NodeId? LastHolder { get; set; }
    }
}
