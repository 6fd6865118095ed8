using System.Text.RegularExpressions;
using VDS.RDF;
using VDS.RDF.Parsing;
using VDS.RDF.Parsing.Handlers;
using VDS.RDF.Parsing.Tokens;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>Reads Turtle.</summary>
internal static partial class TurtleSource
{
    public static EdgeList Read(Utf8Stream text, ReadContext context) => DeepStack.Run(context.Limits, () =>
    {
        using var characters = text.AsReader();
        using var reader = new TurtleGuard(characters, BaseOf(context.Origin.Name), context.Limits);
        var handler = new Handler(context.Origin.Name);
        try
        {
            var parser = new TurtleParser(TokenQueueMode.SynchronousBufferDuringParsing, TurtleSyntax.W3C, validateIris: false);
            parser.Load(handler, reader, new CachingUriFactory(null) { InternUris = false });
            return handler.Edges;
        }
        catch (RdfParseException error) when (error.HasPositionInformation)
        {
            throw ProblemException.BadInput(Reword(error), reader.PositionInFile(error.StartLine, error.StartPosition));
        }
        catch (Exception error) when (error is RdfException or FormatException or ArgumentException or InvalidOperationException)
        {
            throw ProblemException.BadInput(Reword(error), reader.Position);
        }
    });

    // Relative IRIs are resolved against the source's name, so that they do not depend on the machine that loads it.
    private static string BaseOf(string name) => SourceName.OriginLength(name) > 0 && Uri.TryCreate(name, UriKind.Absolute, out var url)
        ? url.AbsoluteUri
        : "file:///" + string.Join('/', name.TrimStart('/').Split('/').Select(Uri.EscapeDataString));

    private static string Reword(Exception error) => LibraryDetail().Replace(error.Message, "").ReplaceLineEndings(" ").Trim();

    [GeneratedRegex(@"\[[^\]]*Line \d+[^\]]*\]|VDS\.RDF\.Parsing\.Tokens\.")]
    private static partial Regex LibraryDetail();

    private sealed class Handler(string sourceName)
        : BaseRdfHandler(new NodeFactory(new NodeFactoryOptions { NormalizeLiteralValues = false, LanguageTagValidation = LanguageTagValidationMode.Turtle }))
    {
        private readonly Dictionary<string, string> _prefixes = [];
        private readonly Dictionary<string, int> _labels = [];

        public EdgeList Edges { get; } = new();

        public override bool AcceptsAll => true;

        protected override bool HandleNamespaceInternal(string prefix, Uri namespaceUri)
        {
            _prefixes[prefix] = namespaceUri.OriginalString;
            return true;
        }

        protected override bool HandleTripleInternal(Triple t)
        {
            var iri = NameOf(t.Predicate);
            if (!_labels.TryGetValue(iri, out var label)) _labels[iri] = label = Edges.Labels.Intern(Label.Predicate(iri, Abbreviate(iri)));
            Edges.Add(Edges.Nodes.Intern(NameOf(t.Subject)), label, Edges.Nodes.Intern(NameOf(t.Object)));
            return true;
        }

        protected override bool HandleQuadInternal(Triple t, IRefNode graph) => HandleTripleInternal(t);

        // The original string, since System.Uri would rewrite case, escapes and default ports.
        private string NameOf(INode node) => node switch
        {
            IUriNode iri => iri.Uri.OriginalString,
            ILiteralNode literal => RdfLiteral.Spell(literal.Value, literal.Language, literal.DataType?.OriginalString),
            IBlankNode blank => BlankNodes.Name(blank.InternalID, sourceName),
            _ => throw new RdfException($"a term of the kind {node.NodeType} is not Turtle 1.1"),
        };

        private string? Abbreviate(string iri) => _prefixes
            .Where(prefix => iri.StartsWith(prefix.Value, StringComparison.Ordinal))
            .OrderByDescending(prefix => prefix.Value.Length)
            .Select(prefix => $"{prefix.Key}:{iri[prefix.Value.Length..]}")
            .FirstOrDefault();
    }
}
