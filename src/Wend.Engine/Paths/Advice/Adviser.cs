using System.Text;
using System.Text.RegularExpressions;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Advice;

/// <summary>The sites' side of <see cref="AnswerAdvice"/>. What it does not find within its effort, it does not report.</summary>
internal sealed partial class Adviser(QueryPlan plan, GraphView view, int effort)
{
    private const string RdfNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    private const int LongestNearNumber = 40;

    /// <summary>Looking at a document at all costs as much as at this many nodes, for its cache misses.</summary>
    private const int CostOfDocument = 50;

    private IEnumerable<StoredDocument> Documents => view.Partitions.SelectMany(site => site.Documents.Items);

    public Advised Answer()
    {
        var suspects = new Suspects(plan.Query.Written);
        return new Advised(
            [.. suspects.LinkHolders.Select(MayHoldLinks)],
            [.. suspects.Numbers.Select(FindNearNumber)],
            NameOf(FindMissedYaml()),
            NameOf(DocumentsWith(IsSignOfRdf).FirstOrDefault()));
    }

    private static bool IsSignOfRdf(Label label) =>
        label is { Kind: LabelKind.Member, Written: "@context" }
            or { Kind: LabelKind.Element, Local: "RDF", Namespace: RdfNamespace };

    private string? NameOf(StoredDocument? document) => document is null ? null : view.OwnerOf(document.Id)!.NameOf(document.Id);

    private bool Occurs(Func<Label, bool> test) => view.HasDocuments && LabelAdvice.LabelsOf(view).Any(test);

    private IEnumerable<StoredDocument> DocumentsWith(Func<Label, bool> test) =>
        Occurs(test) ? Documents.Take(effort / CostOfDocument).Where(document => document.Content.Labels.Any(test)) : [];

    // Running out of effort proves nothing, so it counts as a yes.
    private bool? MayHoldLinks(LabelTest label)
    {
        if (!Occurs(label.Matches)) return null;
        var spent = 0L;
        foreach (var document in Documents.Select(stored => stored.Content))
        {
            spent += CostOfDocument + document.Links.Length;
            if (spent > effort || Array.Exists(document.Links, link => label.Matches(document.LabelOf(link.Holder)))) return true;
        }
        return false;
    }

    private string? FindNearNumber(LabelTest label) => DocumentsWith(label.Matches)
        .SelectMany(stored => Enumerable.Range(0, stored.Content.Count), (stored, node) => (stored, node))
        .Take(effort)
        .Where(at => label.Matches(at.stored.Content.LabelOf(at.node)))
        .Select(at => NearNumberAt(NodeId.InDocument(at.stored.Id, at.node)))
        .FirstOrDefault(text => text is not null);

    private string? NearNumberAt(NodeId node)
    {
        var document = view.DocumentOf(node).Content;
        var isSmall = document.KindOf(node.Index) != NodeKind.Number
            && document.Ends[node.Index] - node.Index < LongestNearNumber;
        if (!isSmall || !view.TryGetText(node, out var bytes)) return null;
        if (bytes.Length > LongestNearNumber || DecimalText.TryRead(bytes, out _)) return null;
        var text = Encoding.UTF8.GetString(bytes);
        return NearNumber().IsMatch(text) ? text : null;
    }

    private StoredDocument? FindMissedYaml()
    {
        if (!plan.Spec.From.IsEmpty || !Occurs(label => label.Written == "item")) return null;
        (PathExpression Own, PathExpression Below)[] paths =
            [.. plan.Query.FromStarts.Select(path => (path, EdgeStep.AnyChild.Then(path)))];
        var trial = new LocalTrial(view, plan.Spec.Limits, effort);
        bool IsMissed(NodeId top) => paths.Any(path => !trial.MayMatch(path.Own, top) && trial.MayMatch(path.Below, top));

        return Documents.Take(effort / CostOfDocument)
            .Where(file => file.Content.KindOf(0) == NodeKind.Array && view.OwnerOf(file.Id)!.EntryOf(file.Id)?.Format == "yaml")
            .FirstOrDefault(file => IsMissed(NodeId.InDocument(file.Id, 0)) && !trial.IsSpent);
    }

    // With a decimal comma, groups of digits, a currency or a percent sign.
    [GeneratedRegex(@"\A[-+\u2212]?\p{Sc}?\s?-?"
        + @"([0-9]+,[0-9]+|[0-9]{1,3}([,.'\s][0-9]{3})+([.,][0-9]+)?|[0-9]+(\.[0-9]+)?)\s?[\p{Sc}%]?\z")]
    private static partial Regex NearNumber();
}
