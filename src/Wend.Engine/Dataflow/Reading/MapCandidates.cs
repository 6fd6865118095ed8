using Wend.Engine.Dataflow.Tables;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Answers a <see cref="CandidateGoal"/>.</summary>
internal sealed class MapCandidates(CandidateGoal goal, NodeFacts data, Symbols symbols)
{
    /// <summary>The subject where there is none: for a label alone, or an empty array.</summary>
    public static long NoSubject { get; } = Symbols.OfWhole(0);

    /// <summary>Whether an element has no child element, so that all its text is one atom, for which it stands.</summary>
    public static bool HasOnlyText(Document document, int node)
    {
        for (var child = node + 1; child < document.Ends[node]; child++)
        {
            if (document.KindOf(child) == NodeKind.Element) return false;
        }
        return document.KindOf(node) == NodeKind.Element;
    }

    public void Add(NodeId place, List<(long, long)> found)
    {
        if (place.IsGraphNode) AddOfGraph(place, found);
        else if (goal.Wanted == Candidates.Atoms) AddAtoms(place, data.View.DocumentOf(place).Content, found);
        else if (goal.Wanted != Candidates.Neighbours) AddEdges(place, data.View.DocumentOf(place).Content, found);
    }

    private void AddOfGraph(NodeId node, List<(long, long)> found)
    {
        var edges = data.EdgesFrom(node).Where(edge => goal.Labels?.Matches(edge.Label) != false);
        if (goal.Wanted != Candidates.Atoms)
        {
            var subjects = edges.Select(edge =>
                (symbols.Of(edge.Label.Shown), goal.Wanted == Candidates.Labels ? NoSubject : edge.Far.Bits));
            found.AddRange(subjects.Distinct());
        }
        else if (!edges.Any())
        {
            found.Add((symbols.Of(""), node.Bits));
        }
    }

    private void AddAtoms(NodeId top, Document document, List<(long, long)> found)
    {
        var none = symbols.Of("");
        bool IsAtom(int node) => document.KindOf(node) switch
        {
            NodeKind.Element => HasOnlyText(document, node),
            NodeKind.Text => !HasOnlyText(document, document.Parents[node]),
            var kind => kind is NodeKind.Attribute or NodeKind.String or NodeKind.Number or NodeKind.Boolean or NodeKind.Null,
        };
        var atoms = Enumerable.Range(0, document.Count).Where(IsAtom);
        found.AddRange(atoms.Select(node => (none, NodeId.InDocument(top.Source, node).Bits)));
    }

    private void AddEdges(NodeId top, Document document, List<(long, long)> found)
    {
        long? WordOf(Label label) => goal.Labels!.Matches(label) ? symbols.Of(label.Shown) : null;
        var labels = Array.ConvertAll(document.Labels, WordOf);
        if (goal.Wanted != Candidates.Edges)
        {
            var ofEmptyArrays = document.Notes.EmptyArrays.Select(array => array.Key).Distinct().Select(Label.Member);
            var all = labels.Concat(ofEmptyArrays.Select(WordOf)).OfType<long>();
            found.AddRange(all.Distinct().Select(label => (label, NoSubject)));
        }
        if (goal.Wanted == Candidates.Labels) return;

        for (var node = 1; node < document.Count; node++)
        {
            if (labels[document.LabelNumbers[node]] is not { } label) continue;
            found.Add((label, NodeId.InDocument(top.Source, document.References.GetValueOrDefault(node, node)).Bits));
        }
    }
}
