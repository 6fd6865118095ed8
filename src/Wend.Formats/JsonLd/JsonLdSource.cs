using Newtonsoft.Json.Linq;
using VDS.RDF.JsonLd;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.JsonLd;

/// <summary>Reads the triples of JSON-LD. dotNetRdf applies the contexts, and <see cref="ExpandedForm"/> does the rest.</summary>
internal static class JsonLdSource
{
    /// <summary>The processor's own ten counts contexts that stand side by side, of which credentials have more.</summary>
    private const int MostContextsInOne = 50;

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        var document = WatchedJson.Parse(text.ReadLines(), context.Limits);
        if (document is not JContainer) throw ProblemException.BadInput("JSON-LD is an object or an array");
        var contexts = new Contexts(context);
        var expanded = Expand(WithSharedContext(document), contexts);
        var edges = new ExpandedForm(context.Origin.Name, PrefixesIn([document, .. contexts.Documents])).Read(expanded);
        if (edges.Labels.Count == 0 && document.HasValues && !Contexts.MentionedIn(document).Any())
        {
            context.Warn("it has no @context, so it gives no triples");
        }
        return edges;
    }

    public static void FindContexts(Utf8Stream text, ReadContext context) =>
        new Contexts(context).FindAll(WatchedJson.Parse(text.ReadLines(), context.Limits));

    private static JArray Expand(JToken document, Contexts contexts)
    {
        var options = new JsonLdProcessorOptions
        {
            Base = contexts.Base,
            DocumentLoader = (url, _) => new RemoteDocument { DocumentUrl = url, Document = contexts.Get(url) },
            RemoteContextLimit = MostContextsInOne,
        };
        try
        {
            return JsonLdProcessor.Expand(document, options);
        }
        catch (JsonLdProcessorException error)
        {
            throw error.GetBaseException() as ProblemException
                ?? ProblemException.BadInput(error.Message.ReplaceLineEndings(" "));
        }
        catch (UriFormatException error)
        {
            throw ProblemException.BadInput($"an @id, or a value that stands for one, cannot be resolved. {error.Message}");
        }
        catch (Exception error) when (error is FormatException or InvalidCastException or ArgumentException
            or InvalidOperationException or NullReferenceException)
        {
            // The processor takes some keywords' values for the right type without looking.
            throw ProblemException.BadInput("malformed JSON-LD: a keyword has the wrong kind of value");
        }
    }

    // An export repeats its context in every record, and the processor would work through it each time.
    private static JToken WithSharedContext(JToken document)
    {
        if (document is not JArray { Count: > 1 } records) return document;
        if ((records[0] as JObject)?["@context"] is not { } shared) return document;
        if (!records.All(record => record is JObject members && JToken.DeepEquals(members["@context"], shared))) return document;

        shared.Parent!.Remove();
        foreach (var record in records.Cast<JObject>()) record.Remove("@context");
        return new JObject { ["@context"] = shared, ["@graph"] = records };
    }

    /// <summary>By namespace, the first prefix that a context gives it.</summary>
    private static Dictionary<string, string> PrefixesIn(IEnumerable<JToken> documents) => documents
        .SelectMany(Contexts.MentionedIn)
        .OfType<JObject>()
        .SelectMany(definitions => definitions.Properties())
        .Where(term => term.Name is not ['@', ..] && term.Value is JValue { Value: string and [.., '/' or '#'] })
        .DistinctBy(term => (string)term.Value!)
        .ToDictionary(term => (string)term.Value!, term => term.Name);
}
