using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Solvers;

/// <summary>
/// Gives each node that is asked about a number, which two nodes share exactly if they are bisimilar. Its inputs are those nodes,
/// the <see cref="Outlines"/> of all that they reach, and the targets of the links among that.
/// </summary>
internal sealed class Bisimulation : ISolver
{
    private const int BytesPerEdge = 100;

    public void Solve(Relation[] inputs, Action<ReadOnlySpan<long>> output, Symbols symbols, QueryBudget budget)
    {
        var (asked, outlines, links) = (inputs[0], inputs[1], inputs[2]);
        budget.Charge(BytesPerEdge * ((long)asked.Rows.Count + outlines.Rows.Count + links.Rows.Count));
        var graph = new StandIns(outlines, links, asked, symbols, budget);
        var blocks = new Refinement(graph.Count, graph.Edges, graph.LabelHashes, graph.SeedOf);

        // Two blocks all but never have one name, and then the later gets another.
        var (numbers, taken) = (new long[blocks.Count], new RowSet(1, budget));
        foreach (var node in asked.Facts.Select(number => asked.Rows[number][0]).Where(Symbols.IsNode))
        {
            var block = blocks.BlockOf(graph.VertexOf(node));
            for (var name = blocks.NameOf(block) >>> 12; numbers[block] == 0; name++)
            {
                if (taken.Count == taken.Add([name])) numbers[block] = Symbols.OfWhole(name);
            }
            output([node, numbers[block]]);
        }
    }

    /// <summary>
    /// The graph that is refined. A node <b>stands for</b> another vertex if it is only a value, only a link that resolves, or
    /// an object with nothing but such a <c>$ref</c>. Edges lead past it.
    /// </summary>
    private sealed class StandIns
    {
        private const int Itself = -1;
        private const int BeingFollowed = -2;

        private readonly RowSet _vertices;
        private readonly RowSet _labels;
        private readonly Symbols _symbols;
        private readonly int[] _standsFor;

        // What stands only for itself, round a circle of links, is this vertex.
        private readonly int _circle;

        public StandIns(Relation outlines, Relation links, Relation asked, Symbols symbols, QueryBudget budget)
        {
            (_vertices, _labels, _symbols) = (new RowSet(1, budget), new RowSet(1, budget), symbols);
            _circle = _vertices.Add([symbols.Of(Symbols.Skeleton, "circle"u8)]);
            int LabelOf(long word) => _labels.Add([word]);
            var (atom, holds) = (LabelOf(Symbols.OfWhole(Outlines.Atom)), LabelOf(Symbols.OfWhole(Outlines.Link)));
            var reference = LabelOf(symbols.Of("$ref"));

            List<LabelledEdge> edges = new(outlines.Rows.Count);
            foreach (var number in outlines.Facts)
            {
                var row = outlines.Rows[number];
                var label = LabelOf(row[1]);
                if (label != holds) edges.Add(new(_vertices.Add(row[..1]), label, _vertices.Add(row[2..])));
            }
            List<LabelledEdge> resolved =
                [.. links.Facts.Select(row => new LabelledEdge(VertexAt(links, row, 0), holds, VertexAt(links, row, 1)))];
            foreach (var row in asked.Facts) VertexAt(asked, row, 0);

            // A link that resolves counts in place of its text.
            var isResolved = new bool[Count];
            foreach (var link in resolved) isResolved[link.From] = true;
            edges.RemoveAll(edge => edge.Label == atom && isResolved[edge.From]);
            edges.AddRange(resolved);

            var degrees = new int[Count];
            foreach (var edge in edges) degrees[edge.From]++;
            _standsFor = new int[Count];
            Array.Fill(_standsFor, Itself);
            foreach (var (from, label, to) in edges.Where(edge => degrees[edge.From] == 1))
            {
                if (label == atom || label == holds || (label == reference && isResolved[to])) _standsFor[from] = to;
            }
            edges.RemoveAll(edge => _standsFor[edge.From] != Itself);
            Edges = edges.ConvertAll(edge => edge with { To = EndOf(edge.To) });
        }

        public int Count => _vertices.Count;

        public List<LabelledEdge> Edges { get; }

        public long[] LabelHashes => [.. Enumerable.Range(0, _labels.Count).Select(label => _symbols.HashOf(_labels[label][0]))];

        /// <summary>For a value, its hash. A node has none, since only its edges count.</summary>
        public long? SeedOf(int vertex) => Symbols.IsNode(_vertices[vertex][0]) ? null : _symbols.HashOf(_vertices[vertex][0]);

        public int VertexOf(long node) => EndOf(_vertices.Find([node]));

        private int VertexAt(Relation facts, int number, int column) => _vertices.Add(facts.Rows[number].Slice(column, 1));

        private int EndOf(int vertex)
        {
            if (_standsFor[vertex] == Itself) return vertex;
            List<int> way = [];
            while (_standsFor[vertex] is >= 0 and var next)
            {
                way.Add(vertex);
                (_standsFor[vertex], vertex) = (BeingFollowed, next);
            }
            var end = _standsFor[vertex] == BeingFollowed ? _circle : vertex;
            foreach (var passed in way) _standsFor[passed] = end;
            return end;
        }
    }
}
