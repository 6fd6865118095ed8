using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Graphs;

/// <summary>
/// Works out a node's classes from those of its children. It is a tree automaton, built as it is used, so a schema of many
/// classes costs no more for each node than a small one. Sets of classes and states both have numbers.
/// </summary>
internal sealed class ClassSets
{
    /// <summary>The set of all classes, which is also the state before a node's first edge.</summary>
    public const int All = 0;

    private readonly GraphSchema _schema;
    private readonly int[] _firstEdges;

    // Sorted. A state has the classes that permit all edges so far, after the complements of the required edges that were met.
    private readonly OrderedDictionary<int[], bool> _sets = new(SequenceComparer.Instance);
    private readonly Dictionary<(int State, Label Label, int Child), int> _steps = [];
    private readonly Dictionary<(int State, ValueKind Kind), int> _ends = [];

    public ClassSets(GraphSchema schema)
    {
        var edgeCount = 0;
        (_schema, _firstEdges) =
            (schema, Array.ConvertAll(schema.Classes, known => (edgeCount += known.Edges.Length) - known.Edges.Length));
        NumberOf([.. Enumerable.Range(0, schema.Classes.Length)]);
    }

    public int[] this[int set] => _sets.GetAt(set).Key;

    public int NumberOf(int[] classes)
    {
        _sets.TryAdd(classes, true, out var number);
        return number;
    }

    public bool Has(int set, int member) => Array.BinarySearch(this[set], member) >= 0;

    public bool HasSome(int set, int[] classes) => Array.Exists(classes, member => Has(set, member));

    /// <summary>The state after an edge to a node with some classes.</summary>
    public int After(int state, Label label, int child) =>
        _steps.TryGetValue((state, label, child), out var known)
            ? known
            : _steps[(state, label, child)] = FindAfter(state, label, child);

    /// <summary>The classes of a node, from the state after its last edge.</summary>
    public int ClassesAt(int state, ValueKind kind) =>
        _ends.TryGetValue((state, kind), out var known) ? known : _ends[(state, kind)] = FindClasses(state, kind);

    /// <summary>Those of a node's classes whose required incoming edges it has.</summary>
    public int Meeting(int set, (Label Label, int Classes)[] incoming)
    {
        bool IsMet(SchemaEdge needed) =>
            incoming.Any(edge => needed.Matches(edge.Label) && HasSome(edge.Classes, needed.Targets));
        return NumberOf(Array.FindAll(this[set], member => _schema.Classes[member].Incoming.All(IsMet)));
    }

    private int FindClasses(int state, ValueKind kind) => NumberOf(
        [
            .. this[state].Where(member => member >= 0 && _schema.Classes[member].Values?.Contains(kind) != false
                && _schema.Classes[member].Edges.Index()
                .All(edge => !edge.Item.IsRequired || Has(state, ~(_firstEdges[member] + edge.Index)))),
        ]);

    private int FindAfter(int state, Label label, int child)
    {
        SortedSet<int> next = [];
        foreach (var member in this[state].Where(member => member >= 0))
        {
            var edges = _schema.Classes[member].Edges;
            bool IsMet(SchemaEdge edge) => edge.Matches(label) && HasSome(child, edge.Targets);
            if (!Array.Exists(edges, IsMet)) continue;
            next.Add(member);
            next.UnionWith(edges.Index()
                .Where(edge => edge.Item.IsRequired && (IsMet(edge.Item) || Has(state, ~(_firstEdges[member] + edge.Index))))
                .Select(edge => ~(_firstEdges[member] + edge.Index)));
        }

        return NumberOf([.. next]);
    }
}
