using System.Buffers;
using System.CommandLine;
using Wend.Client;
using Wend.Engine.Paths.Nodes;
using Wend.Formats;
using Wend.Formats.Files;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Cli.Commands;

/// <summary>What a command does with files, where no option says otherwise.</summary>
internal enum ReadManner
{
    /// <summary>It reads just what it is given, and fails on a file that does not parse.</summary>
    Exact,

    /// <summary>The same, and it fails on a pipe of no known format.</summary>
    Checking,

    /// <summary>It obeys git, reads what a named file links to, and warns of a file that does not parse.</summary>
    Surveying,

    /// <summary>The same, but a file that does not parse is a row of the answer.</summary>
    Judging,
}

/// <summary>The options that say how files are named and read.</summary>
internal sealed class FileOptions(Command command, ReadManner manner = ReadManner.Exact)
{
    private readonly Option<string?> _base =
        command.AddOption<string?>("--base", "PREFIX", "Name each file PREFIX plus its path below the folder");
    private readonly Option<Format?> _format =
        command.AddChoice<Format>("--format", "Read files as this, whatever their extension");
    private readonly Option<bool> _rdf =
        command.AddOption<bool>("--rdf", null, "Read RDF/XML and JSON-LD as triples, and not as documents");
    private readonly Option<string?> _encoding =
        command.AddOption<string?>("--encoding", "NAME", "The code page of files with no byte-order mark");
    private readonly Option<string?> _key =
        command.AddOption<string?>("--key", "NAME", "Make each record of a file a source, named FILE/ and this member's value");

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
    private readonly Option<bool> _hidden =
        command.AddOption<bool>("--hidden", null, "Also read hidden files and folders, but never .git");
    private readonly Option<bool> _otherGitIgnore = manner is ReadManner.Exact or ReadManner.Checking
        ? command.AddOption<bool>("--gitignore", null, "Leave out what git ignores")
        : command.AddOption<bool>("--no-gitignore", null, "Also read what git ignores");
    private readonly Option<bool> _skipInvalid =
        command.AddOption<bool>("--skip-invalid", null, "Warn of a bad file and go on without it");

    /// <summary>The full path of a folder that is not read, even if it lies in one that is.</summary>
    public string? LeftOut { get; set; }

    public FileNames NamesFor(string[] paths, ParseResult parsed) =>
        new(paths, new FileChoices { Prefix = parsed.GetValue(_base) });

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
        var (included, excluded) = (parsed.GetValue(_include) ?? [], parsed.GetValue(_exclude) ?? []);
        var isExact = manner is ReadManner.Exact or ReadManner.Checking;
        var skipsInvalid = parsed.GetValue(_skipInvalid);
        var choices = new FileChoices
        {
            Records = parsed.GetValue(_key) is { } key
                ? new RecordSplitter(key, options, WriteJson) { SkipsInvalid = skipsInvalid }
                : null,
            Prefix = parsed.GetValue(_base),
            Wants = Globs.TestOf(included, excluded),
            ReviewPatterns = seen => Globs.Review("--include", included, seen).Concat(Globs.Review("--exclude", excluded, seen)),
            LeftOut = LeftOut,
            TakesHidden = parsed.GetValue(_hidden),
            HonoursGitIgnore = isExact == parsed.GetValue(_otherGitIgnore),
            Linked = isExact ? null : new LinkedFiles(options),
            Input = terminal.Input,
            Catalog = new XmlCatalog(parsed.GetValue(_catalogs) ?? [], terminal.Variable("XML_CATALOG_FILES")),
            Limits = limits,
        };
        return new FileLoad(options, choices, terminal)
        {
            SkipsInvalid = skipsInvalid,
            MustReadPipes = manner is ReadManner.Checking or ReadManner.Judging,
            Unparsed = isExact || skipsInvalid ? UnparsedFiles.NotKept
                : manner == ReadManner.Judging ? UnparsedFiles.Kept
                : UnparsedFiles.KeptWithWarning,
        };
    }

    // Only an ssd file has references, whose ids a copy would need.
    private static void WriteJson(Document document, int node, IBufferWriter<byte> output) =>
        new SubtreeJson(document, idOf: _ => "", output).Write(node);
}
