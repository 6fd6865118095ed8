using System.CommandLine;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>What a command asks its query for.</summary>
internal enum QueryUse
{
    Once,

    /// <summary>A whole answer that is not run just once.</summary>
    View,

    /// <summary>Once, and its text is words.</summary>
    Search,
}

/// <summary>The argument and options that state a query, and the files that follow it.</summary>
internal sealed class QueryOptions
{
    private const double LongestTimeout = 4_000_000;

    private readonly Argument<string?> _text;
    private readonly Argument<string[]> _paths = new("files") { Description = "Files and folders to read" };
    private readonly Option<string?>? _file;
    private readonly Option<QueryLanguage?>? _language;
    private readonly ParameterOption _parameters;
    private readonly StartOptions _starts;
    private readonly SearchOptions _search;
    private readonly Option<bool>? _pairs;
    private readonly Option<bool>? _witness;
    private readonly Option<bool>? _why;
    private readonly Option<QueryOptimisation[]>? _without;
    private readonly Option<string[]> _prefixes;
    private readonly Option<string?> _schema;
    private readonly Option<bool>? _count;
    private readonly Option<long?>? _limit;
    private readonly Option<long?>? _offset;
    private readonly Option<double?>? _timeout;
    private readonly Option<QueryStrategy?>? _strategy;

    public QueryOptions(Command command, QueryUse use = QueryUse.Once)
    {
        _text = use == QueryUse.Search
            ? command.AddArgument<string?>("words", "The words, as one argument", ArgumentArity.ExactlyOne)
            : command.AddArgument<string?>("query", "The query, unless --file gives it", ArgumentArity.ZeroOrOne);
        command.Arguments.Add(_paths);
        if (use != QueryUse.Search)
        {
            _file = command.AddOption<string?>("--file", "F", "Read the query from this file");
            _language = command.AddChoice<QueryLanguage>("--lang", "The query's language [default: auto]");
            _pairs = command.AddOption<bool>("--pairs", null, "Give a row for each start and end");
            _without = command.AddChoices<QueryOptimisation>("--without", "Turn an optimisation off, to compare (repeatable)");
        }
        _search = new SearchOptions(command);
        _parameters = new ParameterOption(command);
        _starts = new StartOptions(command, "Start at this document, node id or graph node");
        _prefixes =
            command.AddOption<string[]>("--prefix", "P=URI", "Let P:name stand for a name in this namespace (repeatable)");
        _schema = command.AddOption<string?>("--schema", "FILE", "A graph schema, whose classes a cast such as [is Book] names");
        _timeout = command.AddNumber("--timeout", "S", "Fail after this many seconds", LongestTimeout);
        if (use == QueryUse.View) return;

        _witness = command.AddOption<bool>("--witness", null, "Give one shortest route with each row");
        if (use != QueryUse.Search) _why = command.AddOption<bool>("--why", null, "For rules, give a derivation of each row");
        _count = command.AddOption<bool>("--count", null, "Print only the number of rows");
        _limit = command.AddNumber("--limit", "N", "Give at most this many rows", long.MaxValue);
        _offset = command.AddNumber("--offset", "N", "Leave out this many rows first", long.MaxValue);
        _strategy = command.AddChoice<QueryStrategy>("--strategy", "How sites share the search [default: auto]");
    }

    /// <summary>Call it once, since it may read standard input.</summary>
    public Query Read(ParseResult parsed, FileNames names, Terminal terminal)
    {
        var starts = _starts.Read(parsed, Paths(parsed), terminal)?.Select(start => names.NameOf(start, isFile: false));
        var query = StartOptions.Started(_search.AddTo(WithoutStarts(parsed, terminal), parsed), starts?.ToArray());
        return _limit is not null || query.Limit is null ? query : throw StartOptions.NeverARow();
    }

    /// <summary>With <c>--file</c>, the first argument is a file too.</summary>
    public string[] Paths(ParseResult parsed) => parsed.ValueOf(_file) is not null && parsed.GetValue(_text) is { } first
        ? [first, .. parsed.GetValue(_paths) ?? []]
        : parsed.GetValue(_paths) ?? [];

    private Query WithoutStarts(ParseResult parsed, Terminal terminal) => new(ReadText(parsed))
    {
        Language = _language is null ? QueryLanguage.Search : parsed.GetValue(_language) ?? QueryLanguage.Auto,
        Parameters = _parameters.Read(parsed, terminal),
        Prefixes = ReadPrefixes(parsed.GetValue(_prefixes) ?? []),
        Schema = parsed.GetValue(_schema) is { } schema ? TextFile.Read(schema) : null,
        Pairs = parsed.ValueOf(_pairs),
        Witness = parsed.ValueOf(_witness),
        Why = parsed.ValueOf(_why),
        Without = parsed.ValueOf(_without) ?? [],
        Count = parsed.ValueOf(_count),
        Limit = parsed.ValueOf(_limit),
        Offset = parsed.ValueOf(_offset) ?? 0,
        Timeout = parsed.ValueOf(_timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        Strategy = parsed.ValueOf(_strategy) ?? QueryStrategy.Auto,
    };

    private static Dictionary<string, string> ReadPrefixes(string[] given)
    {
        Dictionary<string, string> prefixes = [];
        foreach (var binding in given)
        {
            if (binding.Split('=', 2) is not [var prefix, var uri])
            {
                throw ProblemException.BadInput($"--prefix takes P=URI, not '{binding}'");
            }
            prefixes[prefix.TrimEnd(':')] = uri.TrimStart('<').TrimEnd('>');
        }
        return prefixes;
    }

    private string ReadText(ParseResult parsed) => parsed.ValueOf(_file) is { } file
        ? TextFile.Read(file)
        : parsed.GetValue(_text) ?? throw ProblemException.BadInput("give a query, or a file that holds one with --file");
}
