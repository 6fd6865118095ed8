using Wend.Formats.Css;
using Wend.Formats.Csv;
using Wend.Formats.Html;
using Wend.Formats.Json;
using Wend.Formats.Links;
using Wend.Formats.Markdown;
using Wend.Formats.Rdf;
using Wend.Formats.Ssd;
using Wend.Formats.Text;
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
    public const int Revision = 2;

    private static readonly ParsedSource Bare = new(Format.Bare, DocumentBuilder.Bare);

    /// <summary>
    /// The format, if it can be told without reading. A format chosen for a whole folder spares its images and the like.
    /// </summary>
    public static Format? FormatByName(SourceOrigin origin, ReadOptions options)
    {
        var byName = FormatDetection.FromName(origin.Name);

        if (origin.MayBeBare && byName is Format.Markdown or Format.Css && options.Format != Format.Bare) return byName;

        // A program changes what labels mean, so one that merely lies in a folder is not taken up.
        return origin.MayBeBare && byName is Format.Bare or Format.Rules ? Format.Bare : options.Format ?? byName;
    }

    /// <summary>
    /// Has the origin's lookup asked for every DTD and external entity that the source uses, without reading further than that
    /// takes. Returns null unless it is XML with a DOCTYPE.
    /// </summary>
    public static Prolog? FindDtds(Stream bytes, SourceOrigin origin, ReadOptions options)
    {
        var known = FormatByName(origin, options);
        if (known is not (null or Format.Xml)) return null;
        try
        {
            using var expansion = Expansion.Open(options.Limits);
            using var unpacked = Unpacking.Open(bytes, options.Limits);
            if ((known ?? FormatDetection.FromContent(EncodingDetection.Preview(unpacked.Head))) != Format.Xml) return null;
            var decoding = EncodingDetection.Choose(unpacked.Head, Format.Xml, options.Encoding);
            using var text = new Utf8Stream(unpacked, decoding, _ => { }) { Account = expansion };
            return XmlSource.ReadProlog(text, new ReadContext(origin, options, _ => { }));
        }
        catch (Exception error) when (error is ProblemException or System.Xml.XmlException)
        {
            // The real reading reports it.
            return null;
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
        try
        {
            using var unpacked = Unpacking.Open(bytes, options.Limits);
            var format = known ?? FormatDetection.FromCustomaryName(origin.Name)
                ?? FormatDetection.FromContent(EncodingDetection.Preview(unpacked.Head));
            if (format != Format.Bare)
            {
                var content = Parse(format, unpacked, context with { Format = format });
                return ReferenceEquals(content, Bare.Content) ? Bare : new ParsedSource(format, content);
            }
            if (!origin.MayBeBare) context.Warn("no known format, so only its name is kept; --format gives one");
            return Bare;
        }
        catch (ProblemException problem) when (known is null && origin.MayBeBare && problem.Kind == ProblemKind.BadInput)
        {
            warn($"{problem.In(origin.Name).Message} (its extension is of no known format, so only its name is kept)");
            return Bare;
        }
        catch (Exception error) when (origin.MayBeBare && known is Format.Markdown or Format.Css && IsFaultOfFile(error))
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
            Format.Csv or Format.Tsv => CsvSource.Read(text, context, usualSeparator: format == Format.Tsv ? '\t' : ','),
            Format.Ssd => SsdSource.Read(text, context),
            Format.Nt => NTriplesSource.Read(text, context),
            Format.Ttl => TurtleSource.Read(text, context),
            Format.Edges => EdgesSource.Read(text, context),
            Format.Rules => ProgramText.Read(text, context.Options.Limits),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
    }
}
