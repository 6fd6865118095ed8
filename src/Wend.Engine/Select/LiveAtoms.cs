using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>The coordinator's copy of the rows of a view's atoms.</summary>
internal sealed class LiveAtoms(IEnumerable<Atom> atoms, QueryBudget budget)
{
    private const int BytesPerRow = 300;

    /// <summary>A row is held as bytes, as a key, and as text.</summary>
    private const int BytesPerPackedByte = 4;

    private readonly Dictionary<Atom, (Table Nodes, Table Labels)> _tables =
        atoms.ToDictionary(atom => atom, _ => (new Table(isOrdered: true), new Table(isOrdered: true)));

    // A row that goes is packed as it was when it came, so its bytes find its value.
    private readonly Dictionary<(Atom Atom, string Row), Value> _held = [];

    /// <summary>By origin.</summary>
    public Table NodesOf(Atom atom) => _tables[atom].Nodes;

    /// <summary>By the nodes at both ends of the edge.</summary>
    public Table LabelsOf(Atom atom) => _tables[atom].Labels;

    public void Apply(Atom atom, AtomChange change)
    {
        foreach (var row in CellReader.RowsOf(change.Removed))
        {
            _held.Remove((atom, CellReader.KeyOf(row)), out var value);
            BucketOf(atom, row).Remove(value!);
            budget.Charge(-SizeOf(row));
        }
        foreach (var row in CellReader.RowsOf(change.Added))
        {
            budget.Charge(SizeOf(row));
            var value = CellReader.Read(row.ToArray());
            _held.Add((atom, CellReader.KeyOf(row)), value);
            BucketOf(atom, row).Add(value);
        }
    }

    private static long SizeOf(ReadOnlyMemory<byte> row) => BytesPerRow + ((long)BytesPerPackedByte * row.Length);

    private ValueBucket BucketOf(Atom atom, ReadOnlyMemory<byte> row)
    {
        var header = CellReader.HeaderOf(row);
        return header.Has(CellFlags.IsEdgeLabel)
            ? LabelsOf(atom)[new(header.Origin, header.Node.Bits)]
            : NodesOf(atom)[new(header.Origin)];
    }
}
