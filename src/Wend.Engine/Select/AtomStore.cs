using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Protocol;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>The coordinator's copy of the rows of a query's atoms.</summary>
internal sealed class AtomStore(IEnumerable<Atom> atoms, bool isWatched, QueryBudget budget)
{
    private const int BytesPerRow = 200;

    private readonly Dictionary<Atom, (Table Nodes, Table Labels)> _tables =
        atoms.ToDictionary(atom => atom, _ => (new Table(isWatched, isOrdered: true), new Table(isWatched, isOrdered: true)));

    // A row that goes is packed as it was when it came, so its bytes find its value.
    private readonly Dictionary<(Atom Atom, string Row), Value> _held = [];

    // By source id, so that all the cells of a document share its name. In a view an id may pass to another name.
    private readonly Dictionary<int, string>? _places = isWatched ? null : [];

    /// <summary>By origin.</summary>
    public Table NodesOf(Atom atom) => _tables[atom].Nodes;

    /// <summary>By the nodes at both ends of the edge.</summary>
    public Table LabelsOf(Atom atom) => _tables[atom].Labels;

    public void Add(Atom atom, byte[] packed)
    {
        var tables = _tables[atom];
        var count = 0L;
        foreach (var row in AtomChange.RowsOf(packed))
        {
            var value = Read(row);
            BucketOf(tables, row).Add(value);
            if (isWatched) _held.Add((atom, AtomChange.KeyOf(row)), value);
            count++;
        }
        budget.Charge((count * BytesPerRow) + (packed.LongLength * sizeof(char)));
    }

    public void Remove(Atom atom, byte[] packed)
    {
        foreach (var row in AtomChange.RowsOf(packed))
        {
            _held.Remove((atom, AtomChange.KeyOf(row)), out var value);
            BucketOf(_tables[atom], row).Remove(value!);
            budget.Charge(-BytesPerRow - ((row.Length + sizeof(int)) * sizeof(char)));
        }
    }

    private static Bucket BucketOf((Table Nodes, Table Labels) tables, ReadOnlyMemory<byte> row)
    {
        var header = MemoryMarshal.Read<CellHeader>(row.Span);
        return Has(header, CellFlags.IsEdgeLabel)
            ? tables.Labels[new(header.Origin, header.Node.Bits)]
            : tables.Nodes[new(header.Origin)];
    }

    private static bool Has(CellHeader header, CellFlags flag) => (header.Flags & flag) != 0;

    private static string? TakeText(ref ReadOnlyMemory<byte> row) =>
        Packing.TakeField(ref row) is { IsEmpty: false } field ? Encoding.UTF8.GetString(field.Span) : null;

    private string PlaceOf(CellHeader header, ReadOnlySpan<byte> name) =>
        _places is null || header.Node.IsGraphNode || Has(header, CellFlags.IsEdgeLabel)
            ? Encoding.UTF8.GetString(name)
            : CollectionsMarshal.GetValueRefOrAddDefault(_places, header.Node.Source, out _) ??= Encoding.UTF8.GetString(name);

    private Value Read(ReadOnlyMemory<byte> row)
    {
        var header = MemoryMarshal.Read<CellHeader>(row.Span);
        row = row[Unsafe.SizeOf<CellHeader>()..];
        var (place, text) = (PlaceOf(header, Packing.TakeField(ref row).Span), TakeText(ref row) ?? "");
        return Has(header, CellFlags.IsEdgeLabel)
            ? Value.Of(text)
            : new Cell(header.Node, place, header.Kind, Has(header, CellFlags.HasText) ? text : null)
        {
            ShowsText = Has(header, CellFlags.ShowsText),
            Details = Has(header, CellFlags.HasDetails)
                ? new CellDetails(TakeText(ref row), TakeText(ref row), header.Position, TakeText(ref row))
                : null,
        };
    }
}
