using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Engine.Paths.Nodes;

/// <summary>Writes the ids and values of a worker's nodes.</summary>
internal sealed class NodeDescriber(GraphView view)
{
    /// <summary>The id writers of larger documents are kept, since numbering their nodes again would be slow.</summary>
    private const int LargeDocument = 1 << 16;

    private readonly Dictionary<int, NodeIdWriter> _largeDocuments = [];
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private (int Source, NodeIdWriter? Writer) _last;

    /// <summary>Whether a row also has its node as XML, HTML or JSON.</summary>
    public bool WritesFragments { get; init; }

    public void WriteId(NodeId node, IBufferWriter<byte> output)
    {
        if (node.IsGraphNode) output.WriteString(view.NameOfGraphNode(node.Index));
        else if (node.Index == 0) output.WriteString(view.NameOfSource(node.Source));
        else output.WriteString(IdWriterOf(node).IdOf(node.Index));
    }

    /// <summary>For a node of a document.</summary>
    public string IdOf(NodeId node) => IdWriterOf(node).IdOf(node.Index);

    /// <summary>For a node of a document, its position among its siblings of the same name, from 1.</summary>
    public int PositionOf(NodeId node) => node.Index == 0 ? 1 : Math.Max(1, IdWriterOf(node).PositionOf(node.Index));

    /// <summary>Writes <paramref name="lead"/> and the node's value, or nothing if rows show no value for it.</summary>
    private void WriteValue(NodeId node, ReadOnlySpan<byte> lead, IBufferWriter<byte> output)
    {
        if (!TryGetValue(node, out var kind, out var text)) return;
        output.Write(lead);
        output.WriteScalar(kind, text);
    }

    /// <summary>Writes a row's <c>node</c> and <c>value</c>.</summary>
    public void WriteMembers(NodeId node, IBufferWriter<byte> output)
    {
        output.Write("\"node\":"u8);
        WriteId(node, output);
        WriteValue(node, ",\"value\":"u8, output);
        if (!WritesFragments || node.IsGraphNode) return;
        output.Write(",\"fragment\":"u8);
        output.WriteString(FragmentOf(node));
    }

    /// <summary>Writes a row's <c>source</c>, <c>node</c> and <c>line</c>, or those of them that the node has.</summary>
    public void WriteLocation(NodeId node, IBufferWriter<byte> output)
    {
        if (!node.IsGraphNode)
        {
            output.Write("\"source\":"u8);
            output.WriteString(view.NameOfSource(node.Source));
            output.Write(","u8);
        }

        output.Write("\"node\":"u8);
        WriteId(node, output);
        if (!node.IsGraphNode && view.DocumentOf(node).Content.Lines.LineOf(node.Index) is > 0 and var line)
        {
            Encoding.UTF8.GetBytes($",\"line\":{line}", output);
        }
    }

    /// <summary>Writes a node of a document, and all below it, as JSON.</summary>
    public void WriteCopy(NodeId node, Document document, IBufferWriter<byte> output) =>
        new SubtreeJson(document, index => IdOf(NodeId.InDocument(node.Source, index)), output).Write(node.Index);

    public Fields Describe(ReadOnlySpan<NodeId> nodes, Description wanted)
    {
        ArrayBufferWriter<byte> output = new(), first = new(), second = new();
        foreach (var node in nodes)
        {
            first.ResetWrittenCount();
            second.ResetWrittenCount();
            switch (wanted)
            {
                case Description.Json:
                    WriteId(node, first);
                    WriteValue(node, [], second);
                    break;
                case Description.Name:
                    first.Write(view.NameOfPlace(node));
                    break;
                case Description.Text when PathTexts.Of(node, view) is { } text:
                    first.Put(text.Type);
                    Encoding.UTF8.GetBytes(text.Text!, second);
                    break;
            }
            output.WriteField(first.WrittenSpan);
            output.WriteField(second.WrittenSpan);
        }
        return new Fields(output.WrittenSpan.ToArray());
    }

    public bool TryGetValue(NodeId node, out NodeKind kind, out ReadOnlySpan<byte> text)
    {
        text = default;
        if (node.IsGraphNode)
        {
            kind = NodeKind.String;
            return RdfLiteral.TryGetLexicalForm(view.NameOfGraphNode(node.Index), _scratch, out _)
                && view.TryGetText(node, out text);
        }
        var document = view.DocumentOf(node).Content;
        kind = document.KindOf(node.Index);
        return !(kind == NodeKind.Element && document.IsMereContainer(node.Index)) && view.TryGetText(node, out text);
    }

    private string FragmentOf(NodeId node)
    {
        var document = view.DocumentOf(node).Content;
        if (document.Model == DocumentModel.Markup) return new SubtreeMarkup(document).Of(node.Index);

        var json = new ArrayBufferWriter<byte>();
        WriteCopy(node, document, json);
        return Encoding.UTF8.GetString(json.WrittenSpan);
    }

    private NodeIdWriter IdWriterOf(NodeId node)
    {
        if (_last.Writer is { } last && _last.Source == node.Source) return last;
        if (!_largeDocuments.TryGetValue(node.Source, out var writer))
        {
            var document = view.DocumentOf(node).Content;
            writer = new NodeIdWriter(view.OwnerOf(node.Source)!.NameOf(node.Source), document);
            if (document.Count > LargeDocument) _largeDocuments[node.Source] = writer;
        }
        _last = (node.Source, writer);
        return writer;
    }
}
