using Wend.Formats.Css;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>How a CSS file links. Each of its nodes holds one URL.</summary>
internal static class StyleSheets
{
    public static void Declare(LinkSet links)
    {
        if (links.Context.Format != Format.Css) return;
        for (var holder = 1; holder < links.Tree.Count; holder++)
        {
            if (WebUrl.Parse(links.ValueOf(holder)) is not { } url) continue;

            // A fragment alone is looked for in whichever page uses the sheet.
            var isImport = links.Tree.LabelOf(holder) == CssSource.Import;
            var leniency = url.Reference == "" ? Leniency.NotJudged : LeniencyOf(url.Reference, isImport);
            (url with { Leniency = url.Leniency | leniency }).AddTo(links, holder, links.Base.Resolve(url.Reference));
        }
    }

    /// <summary>A bundler finds <c>~kit/a.png</c>, <c>@scope/kit</c> and an imported <c>kit</c> among its packages.</summary>
    public static Leniency LeniencyOf(string url, bool isImport) =>
        url is ['~' or '@', ..] || (isImport && url is not ['.' or '/', ..] && !Path.HasExtension(url))
            ? Leniency.NotJudged
            : Leniency.None;
}
