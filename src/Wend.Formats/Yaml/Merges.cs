using Wend.Graph;

namespace Wend.Formats.Yaml;

/// <summary>
/// The merge key, <c>&lt;&lt;</c> (yaml.org/type/merge). A mapping is complete before another can merge it, so merges of merges
/// need no recursion.
/// </summary>
internal static class Merges
{
    /// <summary>Adds to the mapping that is about to close the members that it merges and lacks.</summary>
    public static void AddMembers(YamlEvents events, TextPosition at)
    {
        var own = MembersOf(events, events.Current).ToArray();
        var keys = own.Select(member => KeyOf(events, member).Text).ToHashSet();

        // Of a list the first wins, and of a repeated key the last, as in PyYAML and Ruby.
        var merged =
            from member in own.Reverse()
            where KeyOf(events, member).Kind == YamlEventKind.MergeKey
            from mapping in MappingsIn(events, events.Original(events[member.Start].End))
            from offered in MembersOf(events, mapping)
            select offered;
        foreach (var member in merged)
        {
            if (keys.Add(KeyOf(events, member).Text)) events.AddCopy(YamlEventKind.MergedMember, at, member.Start, member.End);
        }
    }

    private static YamlEvent KeyOf(YamlEvents events, (int Start, int End) member) => events[events.Original(member.Start)];

    private static IEnumerable<int> MappingsIn(YamlEvents events, int value) =>
        (events[value].Kind == YamlEventKind.Sequence ? events.Inside(value).Select(events.Original) : [value])
        .Where(node => events[node].Kind == YamlEventKind.Mapping);

    private static IEnumerable<(int Start, int End)> MembersOf(YamlEvents events, int mapping)
    {
        int? key = null;
        foreach (var node in events.Inside(mapping))
        {
            if (events[node].Kind == YamlEventKind.MergedMember)
            {
                yield return events[node].Copied;
            }
            else if (key is { } start)
            {
                yield return (start, events[node].End);
                key = null;
            }
            else
            {
                key = node;
            }
        }
    }
}
