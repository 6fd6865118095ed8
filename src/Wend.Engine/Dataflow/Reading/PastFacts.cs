using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.History;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Answers the goals of steps into the past, for a worker that has all the sites.</summary>
internal sealed class PastFacts(NodeFacts present, Symbols symbols)
{
    private readonly Annals _annals = present.View.Partitions[0].Annals ?? throw ProblemException.BadInput(
        "a step into the past is only for a query or a view on a database that keeps its history");

    public NodeFacts.Asker Open(GoneGoal goal) => (_, _, found) =>
    {
        var byName = goal.Names.IsEmpty ? _annals.Gone : goal.Names.Distinct().Select(name => _annals.Gone[name]);
        found.AddRange(byName.SelectMany(nodes => nodes).Select(node => (node.Bits, 0L)));
    };

    public NodeFacts.Asker Open(HistoryGoal goal) => (value, _, found) =>
    {
        // The name of what is gone has found no node, and so is still a text.
        var nodes = present.IsInData(value) ? [new NodeId(value)]
            : symbols.IsOfKind(value, NodeKind.String) ? _annals.Gone[symbols.TextOf(value)]
            : [];
        var annotations = nodes.SelectMany(node => _annals.Of(node, goal.What))
            .Where(annotation => goal.Labels?.Matches(annotation.Label) != false);
        found.AddRange(annotations.Select(annotation => (TextOf(annotation), annotation.Node.Bits)).Distinct());
    };

    private long TextOf(Annotation annotation) =>
        symbols.Of(NodeKind.String, JsonText.ListOf($"{annotation.Time}", annotation.Label.Shown, annotation.Old ?? ""));
}
