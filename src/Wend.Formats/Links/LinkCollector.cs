using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>Gathers a document's ids and references while it is read, and resolves the references at the end.</summary>
internal sealed class LinkCollector(SourceOrigin origin)
{
    private static readonly char[] WhiteSpace = [' ', '\t', '\n', '\r', '\f'];

    private readonly List<(int Holder, string Value, bool IsIdref)> _references = [];
    private readonly Dictionary<string, int> _anchors = [];
    private string? _base;

    /// <summary>Notes HTML's <c>base</c>, of which the first counts, also for the links before it.</summary>
    public void SetBase(string reference) => _base ??= Clean(reference);

    /// <summary>Notes the value of an attribute or member <paramref name="holder"/> of <paramref name="owner"/>.</summary>
    public void Add(LinkRole role, int owner, int holder, string value)
    {
        if (role.HasFlag(LinkRole.Id)) _anchors.TryAdd(value.Trim(WhiteSpace), owner);
        if (role.HasFlag(LinkRole.Idrefs))
        {
            foreach (var id in Words(value)) _references.Add((holder, id, true));
        }
        if (role.HasFlag(LinkRole.UriPairs))
        {
            foreach (var pair in Words(value).Chunk(2)) _references.Add((holder, pair[^1], false));
        }
        else if (role.HasFlag(LinkRole.Uri) && Clean(value) is var uri && !IsInline(uri))
        {
            _references.Add((holder, uri, false));
        }
    }

    public Document Finish(DocumentBuilder builder)
    {
        var resolver = new LinkResolver(origin.Name, origin.Root);
        if (_base is not null) resolver = resolver.Rebased(_base);

        OrderedDictionary<string, bool> targets = [];
        int NumberOf(string target)
        {
            targets.TryAdd(origin.Redirects?.GetValueOrDefault(target) ?? target, true, out var number);
            return number;
        }

        Dictionary<string, int> resolved = [];
        var byPath = resolved.GetAlternateLookup<ReadOnlySpan<char>>();
        var links = new Link[_references.Count];
        foreach (var (at, (holder, value, isIdref)) in _references.Index())
        {
            if (isIdref)
            {
                links[at] = new Link(holder, NumberOf(origin.Name), value);
                continue;
            }
            var mark = value.IndexOf('#');
            var path = mark < 0 ? value : value.AsSpan(0, mark);
            if (!byPath.TryGetValue(path, out var target)) byPath[path] = target = NumberOf(resolver.Resolve(path.ToString()));
            links[at] = new Link(
                holder, target, mark < 0 || mark == value.Length - 1 ? null : Uri.UnescapeDataString(value.AsSpan(mark + 1)));
        }
        return builder.Build(links, [.. targets.Keys], _anchors);
    }

    private static string[] Words(string value) => value.Split(WhiteSpace, StringSplitOptions.RemoveEmptyEntries);

    // As browsers do, for a URI that was wrapped over lines.
    private static string Clean(string uri) =>
        uri.AsSpan().ContainsAny('\n', '\r', '\t')
            ? string.Concat(uri.Split('\n', '\r', '\t')).Trim(WhiteSpace)
            : uri.Trim(WhiteSpace);

    // These hold their content instead of naming it, and can be very long.
    private static bool IsInline(string uri) =>
        uri.StartsWith("data:", StringComparison.OrdinalIgnoreCase)
            || uri.StartsWith("javascript:", StringComparison.OrdinalIgnoreCase);
}
