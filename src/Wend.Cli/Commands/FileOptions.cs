using System.CommandLine;
using Wend.Formats;
using Wend.Formats.Files;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>The options that say how files are named and read.</summary>
internal sealed class FileOptions(Command command)
{
    private readonly Option<string?> _base =
        command.AddOption<string?>("--base", "PREFIX", "Name each file PREFIX plus its path below the folder");
    private readonly Option<Format?> _format =
        command.AddChoice<Format>("--format", "Read files as this, whatever their extension");
    private readonly Option<bool> _rdf =
        command.AddOption<bool>("--rdf", null, "Read RDF/XML and JSON-LD as triples, and not as documents");
    private readonly Option<string?> _encoding =
        command.AddOption<string?>("--encoding", "NAME", "The code page of files with no byte-order mark");
    private readonly Option<string[]> _links =
        command.AddOption<string[]>("--link", "NAME", "Another attribute or key that holds a URI (repeatable)");
    private readonly Option<string[]> _idrefs =
        command.AddOption<string[]>("--idref", "NAME", "Another one that holds ids (repeatable)");
    private readonly Option<string[]> _ids =
        command.AddOption<string[]>("--id", "NAME", "Another one that gives an id (repeatable)");
    private readonly Option<string[]> _linkPlaces =
        command.AddOption<string[]>("--link-at", "GLOB=a.b.c", "In such files, the nodes at these labels are links (repeatable)");
    private readonly Option<string[]> _indexes =
        command.AddOption<string[]>("--index", "NAME", "A link to a folder finds this file in it (repeatable)");
    private readonly Option<bool> _strictLinks =
        command.AddOption<bool>("--strict-links", null, "A link to p finds only p, and one to p/ only p/index.html");
    private readonly Option<string[]> _catalogs =
        command.AddOption<string[]>("--catalog", "FILE", "An XML catalog that says where DTDs are (repeatable)");
    private readonly Option<string[]> _include =
        command.AddOption<string[]>("--include", "GLOB", "Of a folder or archive, take only such files (repeatable)");
    private readonly Option<string[]> _exclude =
        command.AddOption<string[]>("--exclude", "GLOB", "Leave such files out (repeatable)");
    private readonly Option<bool> _skipInvalid =
        command.AddOption<bool>("--skip-invalid", null, "Warn of a bad file and go on without it");

    public FileLoad Read(ParseResult parsed, Limits limits, Terminal terminal)
    {
        var options = new ReadOptions
        {
            Format = parsed.GetValue(_format),
            WantsRdf = parsed.GetValue(_rdf),
            Encoding = parsed.GetValue(_encoding),
            LinkNames = parsed.GetValue(_links) ?? [],
            IdrefNames = parsed.GetValue(_idrefs) ?? [],
            IdNames = parsed.GetValue(_ids) ?? [],
            LinkPlaces = parsed.GetValue(_linkPlaces) ?? [],
            IndexNames = parsed.GetValue(_indexes) ?? [],
            IsStrict = parsed.GetValue(_strictLinks),
            Limits = limits,
        };
        if (options.Encoding is not null) EncodingDetection.Named(options.Encoding);
        DeclaredLinks.Check(options.LinkPlaces, options.IndexNames);
        var choices = new FileChoices
        {
            Prefix = parsed.GetValue(_base),
            Wants = Globs.TestOf(parsed.GetValue(_include) ?? [], parsed.GetValue(_exclude) ?? []),
            Input = terminal.Input,
            Catalog = new XmlCatalog(parsed.GetValue(_catalogs) ?? [], terminal.Variable("XML_CATALOG_FILES")),
            Limits = limits,
        };
        return new FileLoad(options, choices, terminal) { SkipsInvalid = parsed.GetValue(_skipInvalid) };
    }
}
