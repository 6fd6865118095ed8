using Wend.Formats.Css;
using Wend.Formats.Csv;
using Wend.Formats.Html;
using Wend.Formats.Json;
using Wend.Formats.JsonLd;
using Wend.Formats.Links;
using Wend.Formats.Markdown;
using Wend.Formats.Rdf;
using Wend.Formats.Ssd;
using Wend.Formats.Text;
using Wend.Formats.Toml;
using Wend.Formats.Xml;
using Wend.Formats.Yaml;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats;

internal sealed record ParsedSource(Format Format, SourceContent Content);

/// <summary>The one way in for bytes: unpack, tell the format, decode, parse.</summary>
internal static class SourceReader
{
    /// <summary>Raise this when the same bytes come to give other nodes or links, so that a load reads each file again.</summary>
    public const int Revision = 4;

    private static readonly ParsedSource Bare = new(Format.Bare, DocumentBuilder.Bare);

    /// <summary>
    /// The format, if it can be told without reading. A format chosen for a whole folder spares its images and the like.
    /// </summary>
    public static Format? FormatByName(SourceOrigin origin, ReadOptions options)
    {
        var byName = FormatDetection.FromName(origin.Name);

        var isSpared = origin.MayBeBare && byName is Format.Markdown or Format.Css or Format.Toml;
        if (isSpared && options.Format != Format.Bare) return byName;

        // A program changes what labels mean, so one that merely lies in a folder is not taken up.
        return origin.MayBeBare && byName is Format.Bare or Format.Rules ? Format.Bare : options.Format ?? byName;
    }

    /// <summary>The format that gives the triples of an XML or JSON document. Null if it is no way to write RDF.</summary>
    public static Format? FindRdfFormat(Stream bytes, SourceOrigin origin, ReadOptions options)
    {
        var known = FormatByName(origin, options);
        if (known is not (null or Format.Xml or Format.Json)) return null;
        return FormatDetection.RdfFromName(origin.Name) ?? Inspect<Format?>(bytes, origin, options, known, (text, context) =>
            context.Format switch
            {
                Format.Xml when RdfDetection.IsRdfXml(text, context) => Format.RdfXml,
                Format.Json when RdfDetection.IsJsonLd(text) => Format.JsonLd,
                _ => null,
            });
    }

    /// <summary>
    /// Has the origin's lookup asked for every DTD, external entity and JSON-LD context that the source uses, without reading
    /// further than that takes. Returns null unless it is XML with a DOCTYPE.
    /// </summary>
    public static Prolog? FindDtds(Stream bytes, SourceOrigin origin, ReadOptions options)
    {
        var known = FormatByName(origin, options);
        if (known is not (null or Format.Xml or Format.RdfXml or Format.JsonLd)) return null;
        return Inspect(bytes, origin, options, known, (text, context) =>
        {
            if (context.Format == Format.JsonLd) JsonLdSource.FindContexts(text, context);
            return context.Format is Format.Xml or Format.RdfXml ? XmlSource.ReadProlog(text, context) : null;
        });
    }

    private static T? Inspect<T>(
        Stream bytes, SourceOrigin origin, ReadOptions options, Format? known, Func<Utf8Stream, ReadContext, T?> look)
    {
        try
        {
            using var expansion = Expansion.Open(options.Limits);
            using var unpacked = Unpacking.Open(bytes, options.Limits);
            var format = known ?? FormatDetection.FromContent(EncodingDetection.Preview(unpacked.Head));
            var decoding = EncodingDetection.Choose(unpacked.Head, format, options.Encoding);
            using var text = new Utf8Stream(unpacked, decoding, _ => { }) { Account = expansion };
            return look(text, new ReadContext(origin, options, _ => { }) { Format = format });
        }
        catch (Exception error) when (error is ProblemException or System.Xml.XmlException or System.Text.Json.JsonException)
        {
            // The real reading reports it.
            return default;
        }
    }

    /// <exception cref="ProblemException">The source is malformed or over a limit. The message names it.</exception>
    public static ParsedSource Read(Stream bytes, SourceOrigin origin, ReadOptions options, Action<string> warn)
    {
        var parsed = ReadContent(bytes, origin, options, warn);
        return parsed.Format == Format.Bare && DeclaredLinks.FolderAliases(origin.Name, options) is [_, ..] aliases
            ? parsed with { Content = DocumentBuilder.Bare.With(DocumentBuilder.Bare.AllLinks with { Aliases = aliases }) }
            : parsed;
    }

    private static ParsedSource ReadContent(Stream bytes, SourceOrigin origin, ReadOptions options, Action<string> warn)
    {
        var known = FormatByName(origin, options);
        if (known == Format.Bare) return Bare;

        var context = new ReadContext(origin, options, remark => warn($"{origin.Name}: {remark}"));
        var preview = "";
        try
        {
            using var unpacked = Unpacking.Open(bytes, options.Limits);
            if (known is null) preview = EncodingDetection.Preview(unpacked.Head);
            var format = known ?? FormatDetection.FromCustomaryName(origin.Name) ?? FormatDetection.FromContent(preview);
            if (format != Format.Bare)
            {
                var content = Parse(format, unpacked, context with { Format = format });
                return ReferenceEquals(content, Bare.Content) ? Bare : new ParsedSource(format, content);
            }
            return OfNoFormat(context);
        }
        catch (ProblemException problem) when (problem.Kind == ProblemKind.BadInput && IsPlainText(preview, origin))
        {
            return OfNoFormat(context);
        }
        catch (ProblemException problem) when (known is null && origin.MayBeBare && problem.Kind == ProblemKind.BadInput)
        {
            warn($"{problem.In(origin.Name).Message} (its extension is of no known format, so only its name is kept)");
            return Bare;
        }
        catch (Exception error) when (origin.MayBeBare && known?.WasOnceBare() == true && IsFaultOfFile(error))
        {
            var reason = (error as ProblemException)?.In(origin.Name).Message ?? $"{origin.Name}: {error.Message}";
            warn($"{reason} (so only its name is kept)");
            return Bare;
        }
        catch (ProblemException problem)
        {
            throw problem.In(origin.Name);
        }
    }

    private static ParsedSource OfNoFormat(ReadContext context)
    {
        if (!context.Origin.MayBeBare) context.Warn("no known format, so only its name is kept; --format gives one");
        return Bare;
    }

    // What is sent with no extension, as on standard input, is meant as data, so its error must be told.
    private static bool IsPlainText(string preview, SourceOrigin origin) =>
        (origin.MayBeBare || Path.HasExtension(origin.Name)) && FormatDetection.MayBeTextInBrackets(preview);

    private static bool IsFaultOfFile(Exception error) =>
        error is ProblemException { Kind: ProblemKind.BadInput or ProblemKind.OverLimit } or UnauthorizedAccessException;

    private static SourceContent Parse(Format format, PeekedStream bytes, ReadContext context)
    {
        using var expansion = Expansion.Open(context.Limits);
        var decoding = EncodingDetection.Choose(bytes.Head, format, context.Options.Encoding);
        using var text = new Utf8Stream(bytes, decoding, context.Warn) { Account = expansion };
        return format switch
        {
            Format.Xml => XmlSource.Read(text, context),
            Format.Html => HtmlSource.Read(text, context),
            Format.Markdown => MarkdownSource.Read(text, context),
            Format.Css => CssSource.Read(text, context),
            Format.Json or Format.Jsonl => JsonSource.Read(text, context, isLines: format == Format.Jsonl),
            Format.Yaml => YamlSource.Read(text, context),
            Format.Toml => TomlSource.Read(text, context),
            Format.Csv or Format.Tsv => CsvSource.Read(text, context, usualSeparator: format == Format.Tsv ? '\t' : ','),
            Format.Ssd => SsdSource.Read(text, context),
            Format.Nt or Format.Nq => NTriplesSource.Read(text, context),
            Format.Ttl or Format.Trig => TurtleSource.Read(text, context),
            Format.RdfXml => RdfXmlSource.Read(text, context),
            Format.JsonLd => JsonLdSource.Read(text, context),
            Format.Edges => EdgesSource.Read(text, context),
            Format.Rules => ProgramText.Read(text, context.Options.Limits),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
    }
}
