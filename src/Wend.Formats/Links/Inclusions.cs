using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// Reveals a cycle of includes. A file's <c>includes</c> scope stands for those of the files that it includes, and for nothing
/// else. So a link that tries it first finds nothing there and goes on to its target, but on the way it meets any cycle.
/// </summary>
internal static class Inclusions
{
    /// <summary>Notes that the document includes all of another, and returns the rule for the link that says so.</summary>
    public static LinkRule Add(LinkSet links, string target)
    {
        links.AddAlias(new Alias(ScopeOf(links.Name)) { Target = ScopeOf(target) });
        return new LinkRule { FirstChoice = ScopeOf(target) };
    }

    private static string ScopeOf(string name) => Alias.Scope("includes", name);
}
