using Wend.Client;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Cluster.Writing;

/// <summary>Marks the links whose target a write has left out, so that the link check does not call them broken.</summary>
/// <param name="settings">The write's.</param>
/// <param name="skipped">The names of the sources that did not parse.</param>
internal sealed class UnreadTargets(ReadSettings settings, IEnumerable<string> skipped)
{
    // No tag that the command makes has one.
    private const char Separator = '\n';

    private readonly HashSet<string> _folders =
        [.. settings.IsUnread is null ? settings.Unread.Where(name => name.EndsWith('/')) : []];

    private readonly HashSet<string> _names =
        [.. skipped.Concat(settings.IsUnread is null ? settings.Unread : []).SelectMany(NamesOfUnread)];

    /// <summary>The names under which links would have found a source or a folder.</summary>
    public static IEnumerable<string> NamesOfUnread(string name) => NameAliases.NamesOf(name).Append(name.TrimEnd('/'));

    /// <summary>The tag as its writer gave it, or null if a marked target has since gone or is now read.</summary>
    public static string? TagIfCurrent(string? stored, Func<string, bool> isUnread) =>
        stored?.Split(Separator) is [var tag, .. var names] && names.All(isUnread) ? tag : null;

    /// <summary>The tag as its writer gave it, and the marked targets.</summary>
    public static (string Tag, string[] Unread) Split(string stored)
    {
        var parts = stored.Split(Separator);
        return (parts[0], parts[1..]);
    }

    public SourceChange Mark(SourceChange change)
    {
        if (change is not { Content: Document document, Entry: { } entry })
        {
            settings.OnLinks?.Invoke(change.Name, [], []);
            return change;
        }
        HashSet<string> unread = [.. document.LinkTargets.Where(IsUnread)];
        settings.OnLinks?.Invoke(change.Name, document.LinkTargets, unread);
        if (unread.Count == 0) return change;

        LinkRule RuleOf(string target, int number) => unread.Contains(target)
            ? document.RuleOf(number) with { Leniency = document.RuleOf(number).Leniency | Leniency.Unread }
            : document.RuleOf(number);

        // A writer that can look on the disk finds the names in the tag, and so knows when to send the source again.
        var keepsNames = settings.IsUnread is not null && entry.Tag != "";
        return change with
        {
            Content = document.With(document.AllLinks with { Rules = [.. document.LinkTargets.Select(RuleOf)] }),
            Entry = keepsNames ? entry with { Tag = string.Join(Separator, [entry.Tag, .. unread]) } : entry,
        };
    }

    public bool IsUnread(string target) =>
        _names.Contains(target) || (settings.IsUnread?.Invoke(target) ?? false) || IsInUnreadFolder(target);

    private bool IsInUnreadFolder(string target) => _folders.Count > 0
        && Enumerable.Range(1, target.Length).Any(end => target[end - 1] == '/' && _folders.Contains(target[..end]));
}
