using Wend.Engine.Dataflow.Solvers;
using Wend.Languages.Paths;
using Wend.Languages.Schemas;
using Wend.Schemas.Graphs;

namespace Wend.Schemas.Types;

/// <param name="Type">The type.</param>
/// <param name="Example">The id of its first node, as JSON.</param>
/// <param name="IsRoot">Whether a document has it.</param>
internal sealed record TypeSample(int Type, string Example, bool IsRoot);

/// <summary>Writes types as the classes of a graph schema.</summary>
internal sealed class TypeClasses
{
    private readonly string[] _labels;
    private readonly ILookup<LabelledEdge, ValueKind> _kinds;
    private readonly ILookup<int, LabelledEdge> _leaving;
    private readonly ILookup<int, LabelledEdge> _entering;

    /// <param name="labels">By number.</param>
    /// <param name="edges">Between types, each with the kind of its end.</param>
    public TypeClasses(string[] labels, IEnumerable<(LabelledEdge Edge, ValueKind Kind)> edges)
    {
        (_labels, _kinds) = (labels, edges.Distinct().ToLookup(edge => edge.Edge, edge => edge.Kind));
        var inOrder = _kinds.Select(same => same.Key).OrderBy(edge => (edge.Label, edge.From, edge.To)).ToList();
        (_leaving, _entering) = (inOrder.ToLookup(edge => edge.From), inOrder.ToLookup(edge => edge.To));
    }

    public IEnumerable<string> LinesOf(TypeSample[] types)
    {
        var identifiers = new Identifiers();
        var names = types.ToDictionary(type => type.Type, type => identifiers.For(type.IsRoot ? "Root" : StemOf(type.Type)));
        string Member(string sigil, LabelledEdge edge, int far) =>
            $"{sigil}{new NamedLabel(_labels[edge.Label])}!: {(far == TypeGraph.Values ? ValueClassOf(edge) : names[far])}";

        return types.Select(type => SchemaInference.LineOf(
            (type.IsRoot ? "root " : "") + names[type.Type],
            [
                .. _leaving[type.Type].Select(edge => Member("", edge, edge.To)),
                .. _entering[type.Type].Select(edge => Member("^", edge, edge.From)),
                "...",
            ]) + $" % {type.Example}").DefaultIfEmpty(SchemaInference.OfNothing);
    }

    // In a document, the first type with an edge to another is that of its parent.
    private string StemOf(int type) => _entering[type].Any() ? _labels[_entering[type].MinBy(edge => edge.From).Label] : "Node";

    private string ValueClassOf(LabelledEdge edge) =>
        GraphSchema.BuiltIn.First(known => known.Values is { } values && _kinds[edge].All(values.Contains)).Name;
}
