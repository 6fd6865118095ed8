using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>
/// What a case gives. Rules work out what it computes, as the <b>slots</b> of a <b>decision</b>: a text that says that the
/// case fits an edge or an atom. Its <b>subject</b> is the end of that edge, or that atom.
/// </summary>
internal abstract record Template
{
    /// <summary>Whether it depends on the subject.</summary>
    public bool IsOfSubject { get; init; }

    public IEnumerable<int> Slots => this switch
    {
        Call call => [call.Slot],
        Json json => [json.Slot],
        Members members => members.All.SelectMany(
            member => member.LabelSlot is { } label ? member.Value.Slots.Append(label) : member.Value.Slots),
        _ => [],
    };

    /// <summary>The subject as a map, by its number, rewrites it.</summary>
    public sealed record Subject(int Map) : Template;

    /// <summary>The same for what a slot holds as a <see cref="Builtins.Word"/>.</summary>
    public sealed record Call(int Map, int Slot) : Template;

    public sealed record Json(int Slot) : Template;

    /// <summary>Each member has the slot of its label, or none if its own members take its place.</summary>
    public sealed record Members((int? LabelSlot, Template Value)[] All) : Template;
}

/// <param name="Labels">Those of the edges that it is for, or null if it is for atoms.</param>
/// <param name="LooksAtSubject">If not, one decision serves all the edges with a label in a document.</param>
/// <param name="Result">What it gives.</param>
internal sealed record MapCase(LabelTest? Labels, bool LooksAtSubject, Template Result);

internal enum Candidates
{
    /// <summary>Each label once, with no node.</summary>
    Labels,
    Edges,

    /// <summary>Both, since an empty array has a label and no edge.</summary>
    LabelsAndEdges,
    Atoms,

    /// <summary>The ends of a graph node's edges, and none in a document.</summary>
    Neighbours,
}

/// <summary>From a document or a graph node: the label and the subject of all that a case might fit.</summary>
internal sealed record CandidateGoal(Candidates Wanted, params Expression[] Arguments) : DataGoal(DataKind.Candidate, Arguments);

/// <summary>
/// From a node and the decisions for its document: <see cref="Skeleton"/> and what a map makes of the node, and then the number
/// of a map and a node for each object that is only referred to there.
/// </summary>
/// <param name="Maps">The cases of each map, in order.</param>
/// <param name="Map">The number of the map.</param>
/// <param name="Arguments">Those four.</param>
internal sealed record RenderGoal(MapCase[][] Maps, int Map, params Expression[] Arguments) : DataGoal(DataKind.Render, Arguments)
{
    public const int Skeleton = -1;

    /// <summary>The label of the member that holds an object's skeleton.</summary>
    public const string SkeletonLabel = "\0skeleton";

    /// <summary>That of each object that it refers to. The key is a list of the map's number and the node's word.</summary>
    public const string HoleLabel = "\0hole";
}
