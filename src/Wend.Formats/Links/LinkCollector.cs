using System.Buffers;
using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>Gathers a document's ids and references while it is read, and resolves the references at the end.</summary>
internal sealed class LinkCollector(SourceOrigin origin, DocumentBuilder builder)
{
    private const int BytesPerWord = 48;

    private static readonly char[] WhiteSpace = [' ', '\t', '\n', '\r', '\f'];

    // The builder has the values, and a site has too many links to make a string of each.
    private readonly List<(int Holder, LinkRole Role)> _holders = [];
    private readonly Dictionary<string, int> _anchors = [];
    private readonly ArrayBufferWriter<char> _value = new();
    private readonly Expansion _expansion = Expansion.Current;
    private string? _base;

    /// <summary>Notes HTML's <c>base</c>, of which the first counts, also for the links before it.</summary>
    public void SetBase(string reference) => _base ??= Clean(reference).ToString();

    /// <summary>Notes an attribute or member <paramref name="holder"/> of the innermost open node.</summary>
    public void Add(LinkRole role, int holder)
    {
        if (role.HasFlag(LinkRole.Id)) _anchors.TryAdd(ValueOf(holder).Trim(WhiteSpace).ToString(), builder.Current);
        if (role != LinkRole.Id) _holders.Add((holder, role));
    }

    public Document Finish()
    {
        var resolver = new LinkResolver(origin.Name, origin.Root);
        if (_base is not null) resolver = resolver.Rebased(_base);

        OrderedDictionary<string, bool> targets = [];
        int NumberOf(string target)
        {
            var name = origin.Redirects?.GetValueOrDefault(target) ?? target;
            _expansion.ChargeName(name.Length);
            targets.TryAdd(name, true, out var number);
            return number;
        }

        var byPath = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
        Link LinkTo(ReadOnlySpan<char> uri, int holder)
        {
            var mark = uri.IndexOf('#');
            var path = mark < 0 ? uri : uri[..mark];
            if (!byPath.TryGetValue(path, out var target))
            {
                var written = path.ToString();
                byPath.Dictionary[written] = target = NumberOf(resolver.Resolve(written));
            }
            return new(holder, target, mark < 0 || mark == uri.Length - 1 ? null : Uri.UnescapeDataString(uri[(mark + 1)..]));
        }

        List<Link> links = new(_holders.Count);
        int? ownNumber = null;
        foreach (var (holder, role) in _holders)
        {
            var value = ValueOf(holder);
            if (role.HasFlag(LinkRole.Idrefs))
            {
                foreach (var id in Words(value)) links.Add(new(holder, ownNumber ??= NumberOf(origin.Name), id));
            }
            if (role.HasFlag(LinkRole.UriPairs))
            {
                foreach (var pair in Words(value).Chunk(2)) links.Add(LinkTo(pair[^1], holder));
            }
            else if (role.HasFlag(LinkRole.Uri) && Clean(value) is var uri && !IsInline(uri))
            {
                links.Add(LinkTo(uri, holder));
            }
        }
        return builder.Build([.. links], [.. targets.Keys], _anchors);
    }

    // An entity can hold millions of them.
    private string[] Words(ReadOnlySpan<char> value)
    {
        _expansion.Charge((long)BytesPerWord * value.CountAny(WhiteSpace));
        return value.ToString().Split(WhiteSpace, StringSplitOptions.RemoveEmptyEntries);
    }

    // As browsers do, for a URI that was wrapped over lines.
    private static ReadOnlySpan<char> Clean(ReadOnlySpan<char> uri) =>
        (uri.ContainsAny('\n', '\r', '\t') ? string.Concat(uri.ToString().Split('\n', '\r', '\t')) : uri).Trim(WhiteSpace);

    // These hold their content instead of naming it, and can be very long.
    private static bool IsInline(ReadOnlySpan<char> uri) =>
        uri.StartsWith("data:", StringComparison.OrdinalIgnoreCase)
            || uri.StartsWith("javascript:", StringComparison.OrdinalIgnoreCase);

    /// <summary>Good until the next call.</summary>
    private ReadOnlySpan<char> ValueOf(int holder)
    {
        var text = builder.TextOf(holder);
        var room = _value.GetSpan(text.Length);
        return room[..Encoding.UTF8.GetChars(text, room)];
    }
}
