using Wend.Engine.Runtime;
using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Schemas.Dtds;

/// <summary>How the elements of one name are used. Lists of these from several sites can simply be joined.</summary>
/// <param name="Name">As written.</param>
/// <param name="Count">How many there are.</param>
/// <param name="IsRoot">Whether one is a document's root.</param>
/// <param name="HasText">Whether one has text that is not white space.</param>
/// <param name="HasContent">Whether one has anything at all inside.</param>
/// <param name="Neighbours">Pairs of children of which the second comes right after the first.</param>
/// <param name="Bags">Each distinct set of children, in which a child that repeats is there twice.</param>
/// <param name="Attributes">How many have each attribute.</param>
internal sealed record ElementUse(
    string Name, long Count, bool IsRoot, bool HasText, bool HasContent, string[][] Neighbours, string[][] Bags,
    Weighted<string>[] Attributes);

internal sealed record SurveyElements : WorkRequest<ElementsSurveyed>;

/// <param name="Uses">Of the XML documents.</param>
/// <param name="HasOtherData">Whether there is any data besides those.</param>
internal sealed record ElementsSurveyed(ElementUse[] Uses, bool HasOtherData) : WorkReply;

/// <summary>The sites' side of inferring a DTD.</summary>
internal sealed class ElementUses(QueryBudget budget)
{
    private readonly OrderedDictionary<string, Use> _uses = [];
    private readonly List<int> _children = [];

    public ElementsSurveyed Of(IEnumerable<Partition> partitions)
    {
        var hasOtherData = false;
        foreach (var partition in partitions)
        {
            foreach (var source in partition.SourceIds)
            {
                budget.CheckCancelled();
                if (partition.EntryOf(source)!.Format == "xml") Add(partition.DocumentOf(source)!.Content);
                else hasOtherData |= partition.EntryOf(source)!.Format is not ("bare" or "css" or "rules");
            }
        }

        string[] NamesOf(int[] numbers) => Array.ConvertAll(numbers, number => _uses.GetAt(number).Key);
        return new ElementsSurveyed(
            [
                .. _uses.Select(entry => new ElementUse(
                    entry.Key, entry.Value.Count, entry.Value.IsRoot, entry.Value.HasText, entry.Value.HasContent,
                    [.. entry.Value.Neighbours.Select(pair => NamesOf([pair.Before, pair.After]))],
                    [.. entry.Value.Bags.Select(NamesOf)], entry.Value.Attributes.ToArray())),
            ], hasOtherData);
    }

    private int NumberOf(Label label)
    {
        if (label.Kind != LabelKind.Element) return -1;
        return _uses.IndexOf(label.Written) is >= 0 and var known
            ? known
            : _uses.TryAdd(label.Written, new(), out var number) ? number : -1;
    }

    private void Add(Document document)
    {
        var names = Array.ConvertAll(document.Labels, NumberOf);
        for (var node = 1; node < document.Count; node++)
        {
            if (document.KindOf(node) != NodeKind.Element) continue;
            var use = _uses.GetAt(names[document.LabelNumbers[node]]).Value;
            (use.Count, use.IsRoot) = (use.Count + 1, use.IsRoot || document.Parents[node] == 0);
            _children.Clear();
            for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child])
            {
                var kind = document.KindOf(child);
                if (DtdValidator.WrittenAttribute(document, child) is { } attribute) use.Attributes.Add(attribute, 1);
                use.HasContent |= kind is not (NodeKind.Attribute or NodeKind.NamespaceDeclaration);
                use.HasText |= kind == NodeKind.Text && !XmlFacts.IsWhiteSpace(document.OwnText(child));
                if (kind != NodeKind.Element) continue;
                if (_children is [.., var before]) use.Neighbours.Add((before, names[document.LabelNumbers[child]]));
                _children.Add(names[document.LabelNumbers[child]]);
            }

            _children.Sort();
            int[] bag = _children.Count < 3
                ? [.. _children]
                : [.. _children.Where((name, at) => at < 2 || _children[at - 2] != name)];
            if (use.Bags.Add(bag)) budget.Charge(64 + (16L * bag.Length));
        }
    }

    private sealed class Use
    {
        public long Count { get; set; }

        public bool IsRoot { get; set; }

        public bool HasText { get; set; }

        public bool HasContent { get; set; }

        public HashSet<(int Before, int After)> Neighbours { get; } = [];

        public HashSet<int[]> Bags { get; } = new(SequenceComparer.Instance);

        public WeightedRows<string> Attributes { get; } = new();
    }
}
