using Newtonsoft.Json.Linq;
using Wend.Formats.Rdf;
using Wend.Formats.Text;
using Wend.Formats.Xml;
using Wend.Graph;

namespace Wend.Formats.JsonLd;

/// <summary>The contexts that a source names by URL. None is fetched: they come from its <see cref="DtdLookup"/>.</summary>
internal sealed class Contexts(ReadContext context)
{
    private static readonly string[] Extensions = ["", ".jsonld", ".json"];

    private readonly Dictionary<Uri, JToken?> _found = [];

    /// <summary>What the source's relative IRIs resolve against.</summary>
    public Uri Base { get; } =
        Uri.TryCreate(Iri.BaseOf(context.Origin.Name), UriKind.Absolute, out var own) ? own : new("file:///");

    /// <summary>The documents of those that have been found.</summary>
    public IEnumerable<JToken> Documents => _found.Values.OfType<JToken>();

    /// <summary>Each value of a <c>@context</c> or an <c>@import</c>, at any depth.</summary>
    public static IEnumerable<JToken> MentionedIn(JToken document) => ((document as JContainer)?.Descendants() ?? [])
        .OfType<JProperty>()
        .Where(member => member.Name is "@context" or "@import")
        .SelectMany(member => member.Value is JArray several ? several.Children().AsEnumerable() : [member.Value]);

    /// <summary>Has the lookup asked for every context that a document names, and for those that they name.</summary>
    public void FindAll(JToken document)
    {
        var pending = new Stack<(JToken Document, Uri Url)>([(document, Base)]);
        while (pending.TryPop(out var next))
        {
            foreach (var mention in MentionedIn(next.Document).Where(mention => mention.Type == JTokenType.String))
            {
                if (!Uri.TryCreate(next.Url, (string)mention!, out var url) || _found.ContainsKey(url)) continue;
                if (Find(url) is { } found) pending.Push((found, url));
            }
        }
    }

    /// <exception cref="ProblemException">It is absent or malformed.</exception>
    public JToken Get(Uri url) => Find(url) ?? throw ProblemException.BadInput(
        $"the context '{NameOf(url)}' is not fetched: save it as {SuggestedFileName(url)} beside the document or in a loaded"
        + " folder");

    private static string SuggestedFileName(Uri url)
    {
        var name = StemOf(url).Split('/')[^1];
        return Path.GetExtension(name) is ".jsonld" or ".json" ? name : name + ".jsonld";
    }

    private static string StemOf(Uri url) => url.GetLeftPart(UriPartial.Path).TrimEnd('/');

    // The inverse of Iri.BaseOf.
    private string NameOf(Uri url) => !url.IsFile
        ? url.AbsoluteUri
        : Uri.UnescapeDataString(url.AbsolutePath)[(context.Origin.Name.StartsWith('/') ? 0 : 1)..];

    private JToken? Find(Uri url)
    {
        if (_found.TryGetValue(url, out var known)) return known;

        // A document often has the file name of its context.
        foreach (var place in PlacesOf(url).OfType<string>().Where(place => place != context.Origin.Name))
        {
            if (context.Origin.Dtds(place) is { } bytes) return _found[url] = Parse(place, bytes);
        }
        return _found[url] = null;
    }

    // As for a DTD: its own place, then a catalog's, then the file name of its URL, beside the document or in a loaded folder.
    private IEnumerable<string?> PlacesOf(Uri url)
    {
        yield return NameOf(url);
        if (url.IsFile) yield break;
        yield return context.Origin.Dtds.Ask(DtdNotes.PlaceOf(publicId: "", url.OriginalString));
        var folder = context.Origin.Name[..(context.Origin.Name.LastIndexOf('/') + 1)];
        foreach (var name in Extensions.Select(extension => StemOf(url) + extension))
        {
            yield return context.Origin.Dtds.Ask(DtdNotes.PlaceOf(DtdNotes.ByFileName, name));
            yield return folder + name.Split('/')[^1];
        }
    }

    private JToken Parse(string name, byte[] bytes)
    {
        Expansion.Current.CountInput(bytes.Length);
        try
        {
            return WatchedJson.Parse(TextFile.Decode(new MemoryStream(bytes), Format.JsonLd, encoding: null), context.Limits);
        }
        catch (ProblemException problem)
        {
            throw new ProblemException(problem.Kind, $"in its context {problem.In(name).Message}");
        }
    }
}
