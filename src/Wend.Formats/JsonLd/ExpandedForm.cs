using System.Globalization;
using Newtonsoft.Json.Linq;
using Wend.Formats.Rdf;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.JsonLd;

/// <summary>
/// Turns expanded JSON-LD into the triples of all its graphs. dotNetRdf's own step passes IRIs through <see cref="Uri"/>, which
/// respells some, so the same term would differ from its Turtle form.
/// </summary>
/// <param name="sourceName">The owner of the blank nodes.</param>
/// <param name="prefixes">By namespace.</param>
internal sealed class ExpandedForm(string sourceName, Dictionary<string, string> prefixes)
{
    /// <summary>From here on the standard takes a whole number for a double.</summary>
    private const double LargestInteger = 1e21;

    private readonly Triples _triples = new(sourceName);

    public EdgeList Read(JArray expanded)
    {
        foreach (var node in expanded.OfType<JObject>()) Add(node);
        return _triples.Edges;
    }

    private static IEnumerable<JObject> ObjectsIn(JToken? value) =>
        value is JObject one ? [one] : (value as JArray)?.OfType<JObject>() ?? [];

    /// <summary>Adds the triples within an object, and gives its node. Null if it has no valid name.</summary>
    private int? Add(JObject value)
    {
        if (value.ContainsKey("@value")) return Literal(value);
        if (value["@list"] is { } list) return _triples.AddList([.. ObjectsIn(list).Select(Add).OfType<int>()]);

        var node = value["@id"] is { } id ? Named(id) : _triples.NewBlankNode();
        foreach (var (key, values) in value)
        {
            switch (key)
            {
                case "@type":
                    foreach (var type in values as JArray ?? [values!]) Link(node, Vocabulary.Type, Named(type));
                    break;
                case "@reverse":
                    foreach (var (property, subjects) in values as JObject ?? [])
                    {
                        foreach (var subject in ObjectsIn(subjects)) Link(Add(subject), PredicateOf(property), node);
                    }
                    break;
                case "@graph" or "@included":
                    foreach (var member in ObjectsIn(values)) Add(member);
                    break;
                case not ['@', ..]:
                    foreach (var target in ObjectsIn(values)) Link(node, PredicateOf(key), Add(target));
                    break;
            }
        }
        return node;
    }

    private void Link(int? subject, Predicate predicate, int? target)
    {
        if (subject is { } from && target is { } to && IsIri(predicate.Iri)) _triples.Add(from, predicate, to);
    }

    private static bool IsIri(string text) => SourceName.SchemeLength(text) > 0 && !text.AsSpan().ContainsAny(Iri.Forbidden);

    private Predicate PredicateOf(string iri)
    {
        var local = iri.AsSpan().LastIndexOfAny('#', '/') + 1;
        return new Predicate(iri, prefixes.TryGetValue(iri[..local], out var prefix) ? $"{prefix}:{iri[local..]}" : null);
    }

    private int? Named(JToken id) => (id as JValue)?.Value switch
    {
        string and ['_', ':', .. var label] => _triples.BlankNode(BlankNodes.Escaped(label)),
        string iri when IsIri(iri) => _triples.Node(iri),
        _ => null,
    };

    private int? Literal(JObject value)
    {
        var type = (value["@type"] as JValue)?.Value as string;
        if (type == "@json") return Typed(CanonicalJson.Of(value["@value"]), Vocabulary.Rdf + "JSON");

        var language = (value["@language"] as JValue)?.Value as string;
        return (value["@value"] as JValue)?.Value switch
        {
            string when language?.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-') == false => null,
            string text => _triples.Node(RdfLiteral.Spell(text, language, type)),
            bool truth => Typed(truth ? "true" : "false", type ?? Vocabulary.Xsd + "boolean"),
            long whole when type != Vocabulary.Xsd + "double" =>
                Typed(whole.ToString(CultureInfo.InvariantCulture), type ?? Vocabulary.Xsd + "integer"),
            long whole => Number(whole, type),
            double number => Number(number, type),
            _ => null,
        };
    }

    private int Number(double number, string? type)
    {
        if (double.IsInteger(number) && Math.Abs(number) < LargestInteger && type != Vocabulary.Xsd + "double")
        {
            // Adding zero turns a negative zero into zero.
            return Typed((number + 0.0).ToString("F0", CultureInfo.InvariantCulture), type ?? Vocabulary.Xsd + "integer");
        }
        return Typed(number.ToString("0.0##############E0", CultureInfo.InvariantCulture), type ?? Vocabulary.Xsd + "double");
    }

    private int Typed(string form, string datatype) => _triples.Node(RdfLiteral.Spell(form, null, datatype));
}
