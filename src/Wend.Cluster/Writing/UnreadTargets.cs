using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Cluster.Writing;

/// <summary>
/// Marks the links whose target the writer has seen and left out, so that the link check does not call them broken.
/// </summary>
internal static class UnreadTargets
{
    // No tag that the command makes has one.
    private const char Separator = '\n';

    /// <param name="change">A source that has been parsed.</param>
    /// <param name="isUnread">Takes a target's name.</param>
    /// <param name="namesThemInTag">Whether the tag should keep the names, for <see cref="TagIfCurrent"/>.</param>
    public static SourceChange Mark(SourceChange change, Func<string, bool> isUnread, bool namesThemInTag)
    {
        if (change is not { Content: Document document, Entry: { } entry }) return change;
        HashSet<string> unread = [.. document.LinkTargets.Where(isUnread)];
        if (unread.Count == 0) return change;

        LinkRule RuleOf(string target, int number) => unread.Contains(target)
            ? document.RuleOf(number) with { Leniency = document.RuleOf(number).Leniency | Leniency.Unread }
            : document.RuleOf(number);
        return change with
        {
            Content = document.With(document.AllLinks with { Rules = [.. document.LinkTargets.Select(RuleOf)] }),
            Entry = namesThemInTag && entry.Tag != ""
                ? entry with { Tag = string.Join(Separator, [entry.Tag, .. unread]) }
                : entry,
        };
    }

    /// <summary>The tag as its writer gave it, or null if a marked target has since gone or is now read.</summary>
    public static string? TagIfCurrent(string? stored, Func<string, bool> isUnread) =>
        stored?.Split(Separator) is [var tag, .. var names] && Array.TrueForAll(names, name => isUnread(name)) ? tag : null;
}
