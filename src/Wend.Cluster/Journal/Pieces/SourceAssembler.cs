using Google.Protobuf;
using Wend.Cluster.Stored;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>Puts a source's content together from its <see cref="SourcePieces"/>.</summary>
/// <param name="entry">Null for the edges of a patch.</param>
/// <param name="sharedLabels">Those of the sources before it.</param>
internal sealed class SourceAssembler(SourceEntry? entry, Dictionary<Label, Label> sharedLabels)
{
    private readonly EdgeListBuilder? _edges = entry is null || FormatNames.Parse(entry.Format).IsGraph() ? new() : null;
    private PartAssembler? _document;

    public bool IsOfFormat1 => _document?.IsOfFormat1 == true;

    /// <summary>Whether an exception says that pieces are not as they were written.</summary>
    public static bool IsDamage(Exception error) =>
        error is InvalidDataException or InvalidProtocolBufferException or EndOfStreamException or ArgumentException;

    public void Add(Piece piece)
    {
        if (piece.Part is { } head) _document = new PartAssembler(head, sharedLabels);
        else _document?.Add(piece);
        if (piece.NamedEdges is not { } named) return;

        if (_edges is null || named.Nodes.Any(node => node.IsEmpty)) throw new InvalidDataException();
        int[] labels = [.. piece.Labels.Select(label => _edges.Labels.Intern(label.ToLabel()))];
        foreach (var (at, label) in named.Labels.Index())
        {
            _edges.AddNode(named.Nodes[2 * at].Span);
            _edges.AddNode(named.Nodes[(2 * at) + 1].Span);
            _edges.EndEdge((uint)label < labels.Length ? labels[label] : throw new InvalidDataException());
        }
    }

    /// <summary>Null for a stored program.</summary>
    public SourceContent? Build() => entry?.Program is not null ? null
        : _edges is not null ? _edges.Build()
        : _document?.Build().Document ?? throw new InvalidDataException();
}
