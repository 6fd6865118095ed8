using System.Net;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// A crawl keeps each redirect as a page with one link, so that a query can start there. The page makes its own name an alias of
/// the new place, so links pass through it.
/// </summary>
internal static class Redirects
{
    private const string Relation = "wend-redirect";

    public static string PageLeadingTo(string target)
    {
        var href = WebUtility.HtmlEncode(target.Replace("%", "%25").Replace("#", "%23"));
        return $"<!doctype html><a href=\"{href}\" rel={Relation}>moved</a>";
    }

    public static void Declare(LinkSet links)
    {
        // The last nodes of such a page are the link, its relation and its text.
        if (!links.Context.Origin.IsCrawled || links.UsualHolders is not [var (holder, _)] || holder != links.Tree.Count - 3)
        {
            return;
        }
        if (links.ValueOf(holder + 1) is not Relation) return;

        var target = links.Base.Resolve(UriText.Split(links.ValueOf(holder), out _).ToString());
        var vacant = Alias.VacancyFor(links.Name);
        links.AddAlias(new Alias(links.Name) { Target = target });
        links.AddAlias(new Alias(vacant) { Target = links.Name });
        links.Claim(holder);
        links.Add(holder, vacant, fragment: null);
    }
}
