using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

[Flags]
internal enum CellFlags : byte
{
    None = 0,
    HasText = 1,
    ShowsText = 2,
    HasDetails = 4,

    /// <summary>The row is the label of an edge to the node, as its text.</summary>
    IsEdgeLabel = 8,
}

/// <summary>A row of an atom is one field, which holds this and then fields for the place, the text and any details.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CellHeader(long Origin, NodeId Node, int Position, NodeKind Kind, CellFlags Flags)
{
    public bool Has(CellFlags flag) => (Flags & flag) != 0;
}

/// <summary>Packs an atom's rows for the coordinator, with just what the query wants of each node.</summary>
internal sealed class CellWriter(GraphView view, Atom atom)
{
    /// <summary>Pages stay off the large-object heap, which is collected only with all the data.</summary>
    private const int PageBytes = 60_000;

    private readonly NodeDescriber _describer = new(view);
    private readonly ArrayBufferWriter<byte> _rows = new();
    private readonly ArrayBufferWriter<byte> _row = new();
    private readonly ArrayBufferWriter<byte> _copy = new();

    /// <summary>The rows written since the last call.</summary>
    public byte[] TakePage()
    {
        var page = _rows.WrittenSpan.ToArray();
        _rows.ResetWrittenCount();
        return page;
    }

    public List<byte[]> PagesOf(ReadOnlySpan<AtomRow> rows, QueryBudget budget)
    {
        var (pages, size) = (new List<byte[]>(), 0L);
        Span<NodeId> ends = stackalloc NodeId[GraphView.WarmedAtOnce];
        for (var first = 0; first < rows.Length; first += ends.Length)
        {
            var batch = rows[first..Math.Min(rows.Length, first + ends.Length)];
            for (var at = 0; at < batch.Length; at++) ends[at] = batch[at].End;
            view.Warm(ends[..batch.Length], withText: atom.Wanted != Wanted.Nothing);
            budget.CheckCancelled();
            foreach (var (origin, end) in batch)
            {
                Write(origin.Bits, end);
                if (_rows.WrittenCount < PageBytes) continue;
                budget.CheckRoom(size += _rows.WrittenCount);
                pages.Add(TakePage());
            }
        }
        return [.. pages, TakePage()];
    }

    public void Write(long origin, NodeId node)
    {
        LargeValues.CheckGrowing(2L * _rows.WrittenCount);
        var document = node.IsGraphNode ? null : view.DocumentOf(node).Content;
        ReadOnlySpan<byte> text = [];
        var showsText = Wants(Wanted.Cell) && _describer.TryGetValue(node, out _, out text);
        var hasText = showsText || (Wants(Wanted.Text) && view.TryGetText(node, out text));
        var needsId = document is not null && node.Index > 0 && (Wants(Wanted.Id) || (Wants(Wanted.Cell) && !showsText));
        var hasDetails = needsId || Wants(Wanted.Label | Wanted.Position | Wanted.Copy);

        var flags =
            (hasText ? CellFlags.HasText : 0) | (showsText ? CellFlags.ShowsText : 0) | (hasDetails ? CellFlags.HasDetails : 0);
        var position = document is not null && Wants(Wanted.Position) ? _describer.PositionOf(node) : 0;
        Begin(new CellHeader(origin, node, position, document?.KindOf(node.Index) ?? NodeKind.String, flags));
        _row.WriteField(document is null ? view.NameOfGraphNode(node.Index) : view.NameOfSource(node.Source));
        _row.WriteField(hasText ? text : []);
        if (hasDetails)
        {
            _row.WriteField(needsId ? Encoding.UTF8.GetBytes(_describer.IdOf(node)) : []);
            _row.WriteField(Wants(Wanted.Label) ? Encoding.UTF8.GetBytes(document?.LabelOf(node.Index).Written ?? "") : []);
            _row.WriteField(Wants(Wanted.Copy) ? CopyOf(node, document) : []);
        }
        _rows.WriteField(_row.WrittenSpan);
    }

    /// <summary>Writes the label of each edge from a node that the atom's first step follows.</summary>
    public void WriteLabels(NodeId origin, Stepper stepper)
    {
        var edges = stepper.Follow(origin, stepper.MovesOf(0)[0])
            .Select(hop => (hop.Node, hop.Label!.Shown));
        foreach (var (far, label) in edges.Distinct())
        {
            Begin(new CellHeader(origin.Bits, far, 0, NodeKind.String, CellFlags.HasText | CellFlags.IsEdgeLabel));
            _row.WriteField([]);
            _row.WriteField(Encoding.UTF8.GetBytes(label));
            _rows.WriteField(_row.WrittenSpan);
        }
    }

    private bool Wants(Wanted any) => (atom.Wanted & any) != 0;

    private void Begin(CellHeader header)
    {
        _row.ResetWrittenCount();
        _row.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<CellHeader>(in header)));
    }

    private ReadOnlySpan<byte> CopyOf(NodeId node, Document? document)
    {
        _copy.ResetWrittenCount();
        if (document is not null)
        {
            new SubtreeJson(document, index => _describer.IdOf(NodeId.InDocument(node.Source, index)), _copy).Write(node.Index);
        }
        else if (view.TryGetText(node, out var text))
        {
            _copy.WriteString(text);
        }
        return _copy.WrittenSpan;
    }
}
