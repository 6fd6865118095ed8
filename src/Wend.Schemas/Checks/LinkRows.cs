using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Row = System.Action<System.Buffers.IBufferWriter<byte>>;

namespace Wend.Schemas.Checks;

internal enum LinkRowKind
{
    /// <summary>As those of any violation.</summary>
    Plain,

    /// <summary>With the cause, the link as written and its target. A file that did not parse has a row too.</summary>
    Detailed,

    /// <summary>The links that leave the data, in place of violations.</summary>
    External,
}

/// <summary>The values of a finding's <c>cause</c>.</summary>
internal static class Causes
{
    public const string AbsentFile = "absent-file";
    public const string AbsentAnchor = "absent-anchor";

    /// <summary>Two aliases could serve the link, or they lead in a circle.</summary>
    public const string Unclear = "unclear-link";
    public const string Unparsed = "unparsed-file";
    public const string Violation = "violation";
}

/// <summary>The rows of one document that tell more of its links than a violation does.</summary>
internal sealed class LinkRows(int source, GraphView view, NodeDescriber describer)
{
    private readonly StoredDocument _stored = view.OwnerOf(source)!.DocumentOf(source)!;
    private readonly SourceEntry _entry = view.OwnerOf(source)!.EntryOf(source)!;
    private readonly string _name = view.OwnerOf(source)!.NameOf(source);

    private sealed record Finding(Fault Fault, string Cause, Link? Link = null);

    private Document Document => _stored.Content;

    public static string[] ColumnsOf(LinkRowKind kind) => kind switch
    {
        LinkRowKind.Detailed => [.. Violations.Columns, "cause", "link", "target", "fragment"],
        LinkRowKind.External => ["source", "node", "line", "link", "target"],
        _ => Violations.Columns,
    };

    /// <summary>In document order, and each once, since a view's rows are a set.</summary>
    public IEnumerable<Row> Findings(IEnumerable<Fault> others, BrokenLink[] broken)
    {
        var ofLinks =
            from link in broken
            let fault = BrokenLinks.FaultOf(link, Document, _name)
            where fault is not null
            let cause = link.LacksSource ? Causes.AbsentFile : Causes.AbsentAnchor
            select new Finding(fault.Value, cause, Document.Links[link.Number]);
        Finding[] all =
        [
            .. UnparsedFile.FaultsOf(Document).Select(fault => new Finding(fault, Causes.Unparsed)),
            .. others.Select(fault => new Finding(fault, Causes.Violation)),
            .. ofLinks,
            .. _stored.LinkFaults.Select(fault => new Finding(fault, Causes.Unclear, FirstLinkOf(fault.Node))),
        ];
        return all.DistinctBy(finding => finding.Fault).OrderBy(finding => finding.Fault.Node).Select(RowOf);
    }

    public IEnumerable<Row> External(BrokenLink[] broken) => broken
        .Where(link => link.LacksSource).Select(link => Document.Links[link.Number]).Where(Leaves)
        .Select(link => (link.Holder, Written: WrittenLinks.Of(link, Document, _entry), Target: UrlOf(link)))
        .Distinct()
        .Select(link => RowOf(link.Holder, ("link", link.Written), ("target", link.Target)));

    private Link FirstLinkOf(int holder) => Document.Links[Document.FirstLinkFrom(holder)];

    private bool Leaves(Link link)
    {
        var (target, folder) = (Document.LinkTargets[link.Target], _entry.Rules.Folder);
        var isOnSite = SourceName.OriginLength(folder) > 0 || folder != _entry.Rules.Root;
        var leavesBase = isOnSite && !(target + "/").StartsWith(folder, StringComparison.Ordinal);
        return !Alias.IsScope(target) && (leavesBase || !BrokenLinks.IsAtHome(target, _name));
    }

    // A name is decoded, so another tool needs it escaped again, unless the link itself is a whole URL.
    private string UrlOf(Link link)
    {
        var (written, target) = (WrittenLinks.Of(link, Document, _entry), Document.LinkTargets[link.Target]);
        if (SourceName.SchemeLength(written) > 0) return written;
        var url = Uri.TryCreate(target, UriKind.Absolute, out var parsed) && !parsed.IsFile ? parsed.AbsoluteUri : target;
        return link.Fragment is null ? url : $"{url}#{Uri.EscapeDataString(link.Fragment)}";
    }

    private Row RowOf(Finding finding)
    {
        var ((node, reason), cause) = (finding.Fault, finding.Cause);
        return finding.Link is { } link
            ? RowOf(
                node,
                ("reason", reason),
                ("cause", cause),
                ("link", WrittenLinks.Of(link, Document, _entry)),
                ("target", Document.LinkTargets[link.Target]),
                ("fragment", link.Fragment))
            : RowOf(node, ("reason", reason), ("cause", cause));
    }

    private Row RowOf(int node, params (string Name, string? Text)[] members) =>
        Violations.RowOf(NodeId.InDocument(source, node), describer, members);
}
