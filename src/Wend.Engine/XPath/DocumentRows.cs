using System.Buffers;
using System.Globalization;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.XPath;

/// <summary>The rows that an <see cref="IDocumentQuery"/> gives for the documents of one version.</summary>
internal sealed class DocumentRows(Lazy<IDocumentQuery> query, QuerySpec spec, GraphView view)
{
    private readonly NodeDescriber _describer = new(view);
    private readonly ILookup<int, int>? _contexts = spec.From.IsEmpty ? null : spec.From
        .SelectMany(name => NodeNames.Find(view, name)).Where(node => !node.IsGraphNode).Distinct()
        .OrderBy(node => node.Index).ToLookup(node => node.Source, node => node.Index);

    public IEnumerable<int> Sources =>
        _contexts?.Select(context => context.Key)
            ?? view.Partitions.SelectMany(partition => partition.DocumentIds);

    /// <summary>Writes its row when called, so that counting rows spells none.</summary>
    public IEnumerable<Action<IBufferWriter<byte>>> Of(int source)
    {
        if (view.OwnerOf(source)!.DocumentOf(source)?.Content is not { IsBare: false } document) return [];
        object[] results = [.. (_contexts?[source] ?? [0]).Select(context => query.Value.Evaluate(document, context))];
        if (results is not [List<FoundNode> first, ..])
        {
            return results.Select(value => (Action<IBufferWriter<byte>>)(row => WriteValue(source, value, row)));
        }

        // A scalar and its text are one node to everything but XPath.
        var nodes = results.Length == 1
            ? first.AsEnumerable()
            : results.Cast<List<FoundNode>>().SelectMany(found => found).OrderBy(node => node.Ordinal);
        return nodes.DistinctBy(node => (XPathNodes.NodeAt(node.Ordinal), node.Namespace))
            .Select(node => (Action<IBufferWriter<byte>>)(row => WriteNode(source, node, row)));
    }

    /// <summary>The rows for nodes that were found some other way.</summary>
    public IEnumerable<Action<IBufferWriter<byte>>> Of(int source, IEnumerable<int> nodes) =>
        nodes.Select(
            node => (Action<IBufferWriter<byte>>)(row => WriteNode(source, new FoundNode(XPathNodes.OrdinalOf(node)), row)));

    private void WriteNode(int source, FoundNode found, IBufferWriter<byte> row)
    {
        var node = NodeId.InDocument(source, XPathNodes.NodeAt(found.Ordinal));
        row.Write("{"u8);
        if (found.Namespace is var (prefix, uri))
        {
            row.Write("\"node\":"u8);
            row.WriteString($"{_describer.IdOf(node)}/namespace::{prefix}");
            row.Write(",\"value\":"u8);
            row.WriteString(uri);
        }
        else
        {
            _describer.WriteMembers(node, row);
        }
        row.Write("}"u8);
    }

    private void WriteValue(int source, object value, IBufferWriter<byte> row)
    {
        row.Write("{\"source\":"u8);
        row.WriteString(view.NameOfSource(source));
        row.Write(",\"value\":"u8);
        switch (value)
        {
            case bool truth: row.Write(truth ? "true"u8 : "false"u8); break;
            case double number when double.IsFinite(number):
                Encoding.UTF8.GetBytes((number + 0.0).ToString(CultureInfo.InvariantCulture), row);
                break;
            default: row.WriteString(Convert.ToString(value, CultureInfo.InvariantCulture)!); break;
        }
        row.Write("}"u8);
    }
}
