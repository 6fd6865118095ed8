using System.Buffers;
using System.Text;
using Wend.Formats.Css;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// How HTML, XHTML, SVG and Markdown link. A large site has millions of ordinary links, and those are left to the usual rules.
/// </summary>
internal sealed class WebPages(LinkSet links)
{
    private readonly Document _tree = links.Tree;
    private readonly bool _isMarkdown = links.Context.Format == Format.Markdown;
    private bool _hasTemplateBase;

    public static void Declare(LinkSet links)
    {
        if (links.Context.Format is Format.Html or Format.Markdown || IsPageInXml(links)) new WebPages(links).DeclareAll();
    }

    private static bool IsPageInXml(LinkSet links) =>
        links.Context.Format == Format.Xml
            && links.Tree.LabelOf(links.Tree.TopElement).Local is "html" or "svg";

    private void DeclareAll()
    {
        AddDecodedAnchors();
        if (_isMarkdown) MarkdownLinks.AddAnchors(links);
        if (links.Context.Format != Format.Xml) AddBases();
        AddReverseLinks();
        foreach (var (holder, role) in links.UsualHolders)
        {
            if ((role & ~LinkRole.Id) != LinkRole.Uri || links.IsClaimed(holder)) continue;
            if (_isMarkdown || _hasTemplateBase || !WebUrl.IsOrdinary(_tree.OwnText(holder))) AddValue(holder);
        }

        for (var label = 0; label < _tree.Labels.Length; label++)
        {
            Action<int>? add = _tree.Labels[label].Written switch
            {
                "@srcset" or "@imagesrcset" => AddSourceSet,
                "@poster" => node => AddValueOn("video", node),
                "@data" => node => AddValueOn("object", node),
                "@http-equiv" => AddRefresh,
                "@style" or "style" => AddStyle,
                _ => null,
            };
            if (add is null) continue;
            foreach (var node in NodesWith(label).Where(node => !links.IsClaimed(node))) add(node);
        }
    }

    // A browser looks for a fragment as it is written before it decodes it. Links keep theirs decoded, so an id with escapes
    // takes its decoded spelling too.
    private void AddDecodedAnchors()
    {
        foreach (var (id, node) in links.Anchors.Where(anchor => anchor.Key.Contains('%')).ToList())
        {
            links.Anchors[Uri.UnescapeDataString(id)] = node;
        }
    }

    // A base is not relative to itself, and nothing fetches it.
    private void AddBases()
    {
        foreach (var holder in NodesNamed("base").Select(element => AttributeOf(element, "@href")).Where(node => node > 0))
        {
            _hasTemplateBase |= WebUrl.IsTemplate(links.ValueOf(holder));
            links.Claim(holder);
            links.AddUri(holder, links.ValueOf(holder), links.Context.Origin.NewResolver(), LinkRule.NotJudged);
        }
    }

    // No browser follows <link rev="made">, and DocBook's pages put a bare mail address in it.
    private void AddReverseLinks()
    {
        foreach (var element in NodesNamed("@rev").Select(OwnerOf))
        {
            if (_tree.LabelOf(element).Local != "link" || AttributeOf(element, "@rel") > 0) continue;
            var holder = AttributeOf(element, "@href");
            if (holder < 0 || links.IsClaimed(holder)) continue;
            links.Claim(holder);
            Add(holder, links.ValueOf(holder), Leniency.NotJudged);
        }
    }

    private void AddValue(int holder)
    {
        links.Claim(holder);
        Add(holder, links.ValueOf(holder));
    }

    private void AddValueOn(string element, int attribute)
    {
        if (_tree.LabelOf(OwnerOf(attribute)).Local == element) AddValue(attribute);
    }

    private void AddSourceSet(int holder)
    {
        links.Claim(holder);
        foreach (var url in WebAttributes.InSourceSet(links.ValueOf(holder).ToString())) Add(holder, url);
    }

    private void AddRefresh(int httpEquiv)
    {
        var element = OwnerOf(httpEquiv);
        if (_tree.LabelOf(element).Local != "meta" || !Ascii.EqualsIgnoreCase(_tree.OwnText(httpEquiv), "refresh")) return;
        var holder = AttributeOf(element, "@content");
        if (holder < 0 || WebAttributes.InRefresh(links.ValueOf(holder).ToString()) is not { } url) return;
        links.Claim(holder);
        Add(holder, url);
    }

    private void AddStyle(int holder)
    {
        var isElement = _tree.KindOf(holder) == NodeKind.Element;
        var css = isElement ? TextOf(holder) : _tree.OwnText(holder);
        if (!css.ContainsAny("(@"u8)) return;
        foreach (var found in new CssScanner(Encoding.UTF8.GetString(css)).FindUrls())
        {
            // "#default#VML" and its like are behaviours of old browsers.
            var isBehaviour = found.Url.StartsWith("#default#", StringComparison.OrdinalIgnoreCase);
            if (!isBehaviour) Add(holder, found.Url, StyleSheets.LeniencyOf(found.Url, found.IsImport));
        }
    }

    private void Add(int holder, ReadOnlySpan<char> written, Leniency leniency = Leniency.None)
    {
        if (WebUrl.Parse(written) is not { } url) return;
        url = url with { Leniency = url.Leniency | (_hasTemplateBase ? Leniency.NotJudged : leniency) };
        var target = links.Base.Resolve(url.Reference);
        (_isMarkdown ? MarkdownLinks.AsHostsTake(url, target, links) : url).AddTo(links, holder, target);
    }

    private ReadOnlySpan<byte> TextOf(int element)
    {
        var text = new ArrayBufferWriter<byte>();
        for (var child = element + 1; child < _tree.Ends[element]; child = _tree.Ends[child])
        {
            if (_tree.KindOf(child) == NodeKind.Text) text.Write(_tree.OwnText(child));
        }
        return text.WrittenSpan;
    }

    private IEnumerable<int> NodesNamed(string name) =>
        Array.FindIndex(_tree.Labels, label => label.Written == name) is >= 0 and var number ? NodesWith(number) : [];

    private IEnumerable<int> NodesWith(int label)
    {
        var numbers = _tree.LabelNumbers;
        for (var node = 0; (node = numbers.IndexOf(label, node, numbers.Length)) >= 0; node++)
        {
            if (_tree.KindOf(node) is NodeKind.Element or NodeKind.Attribute) yield return node;
        }
    }

    private int OwnerOf(int attribute) => _tree.Kinds.Span[..attribute].LastIndexOf((byte)NodeKind.Element);

    private int AttributeOf(int element, string name)
    {
        for (var node = element + 1; node < _tree.Ends[element] && _tree.KindOf(node) != NodeKind.Element; node++)
        {
            if (_tree.LabelOf(node).Written == name) return node;
        }
        return -1;
    }
}
