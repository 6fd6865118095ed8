using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// Notes the nodes whose names say that they hold ids or links while a document is read, and links it at the end.
/// </summary>
internal sealed class LinkCollector(ReadContext context, DocumentBuilder builder)
{
    private const int BytesPerWord = 48;

    private readonly List<(int Holder, LinkRole Role)> _holders = [];
    private readonly Dictionary<string, int> _anchors = [];
    private string? _base;

    /// <summary>Notes HTML's <c>base</c>, of which the first counts, also for the links before it.</summary>
    public void SetBase(string reference) => _base ??= UriText.Clean(reference).ToString();

    /// <summary>Gives the innermost open node an id that none of its attributes holds.</summary>
    public void AddAnchor(string id) => _anchors.TryAdd(id, builder.Current);

    /// <summary>Notes an attribute or member <paramref name="holder"/> of the innermost open node.</summary>
    public void Add(LinkRole role, int holder)
    {
        if (role.HasFlag(LinkRole.Id))
        {
            _anchors.TryAdd(Encoding.UTF8.GetString(builder.TextOf(holder).Trim(" \t\n\r\f"u8)), builder.Current);
        }
        if (role != LinkRole.Id) _holders.Add((holder, role));
    }

    public Document Finish()
    {
        var resolver = context.Origin.NewResolver();
        var links = new LinkSet(builder.Build(), context, _anchors, _base is null ? resolver : resolver.Rebased(_base), _holders);
        foreach (var declare in Conventions.All) declare(links);
        foreach (var (holder, role) in _holders)
        {
            if (!links.IsClaimed(holder)) AddUsual(links, holder, role);
        }
        return links.Build();
    }

    /// <summary>
    /// Adds the links that a node's role says that it holds. A convention may call this with a base or rule of its own.
    /// </summary>
    public static void AddUsual(LinkSet links, int holder, LinkRole role, LinkResolver? ownBase = null, LinkRule? idRule = null)
    {
        if (role.HasFlag(LinkRole.Idrefs))
        {
            foreach (var id in Words(links.ValueOf(holder))) links.Add(holder, links.Name, id, idRule);
        }
        if (role.HasFlag(LinkRole.UriPairs))
        {
            foreach (var pair in Words(links.ValueOf(holder)).Chunk(2)) links.AddUri(holder, pair[^1], ownBase);
        }
        else if (role.HasFlag(LinkRole.Uri))
        {
            links.AddUri(holder, links.ValueOf(holder), ownBase);
        }
    }

    /// <summary>Splits a list, and charges for it, since an entity can hold millions of words.</summary>
    public static string[] Words(ReadOnlySpan<char> value)
    {
        Expansion.Current.Charge((long)BytesPerWord * value.CountAny(UriText.WhiteSpace));
        return value.ToString().Split(UriText.WhiteSpace.ToArray(), StringSplitOptions.RemoveEmptyEntries);
    }
}
