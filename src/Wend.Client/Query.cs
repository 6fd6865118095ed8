using System.Collections.ObjectModel;

namespace Wend.Client;

/// <summary>How a search is spread over the sites. Every strategy gives the same answer.</summary>
public enum QueryStrategy
{
    /// <summary>Wend chooses.</summary>
    Auto = 0,

    /// <summary>Each site sends one summary, so a search takes two rounds whatever the data.</summary>
    Closure = 1,

    /// <summary>Sites exchange what they newly reach, round by round.</summary>
    Frontier = 2,
}

/// <summary>The language of a query.</summary>
public enum QueryLanguage
{
    /// <summary>Wend tells a path, XPath, <c>select</c> and rules apart by the text.</summary>
    Auto = 0,

    /// <summary>A regular path.</summary>
    Path = 1,

    /// <summary>XPath 1.0, on each document.</summary>
    Xpath = 2,

    /// <summary>Joins, groups and new documents.</summary>
    Select = 3,

    /// <summary>An XSLT 1.0 stylesheet, which gives a row with its output for each document.</summary>
    Xslt = 4,

    /// <summary>Recursive rules, with a goal.</summary>
    Rules = 5,

    /// <summary>Statements of what must hold, such as <c>links.</c> There is a row for each violation.</summary>
    Check = 6,

    /// <summary>A request for the data's structure, such as <c>guide</c>.</summary>
    Schema = 7,

    /// <summary>Words. There is a row for each node that has all of them nearby, the nearest first.</summary>
    Search = 8,
}

/// <summary>What a search measures between.</summary>
public enum SearchBy
{
    /// <summary>Nodes, along edges and links.</summary>
    Nodes = 0,

    /// <summary>Whole documents, along the links between them.</summary>
    Links = 1,
}

/// <summary>A way to save work, which can be turned off to compare. None of them changes an answer.</summary>
public enum QueryOptimisation
{
    /// <summary>Rules derive only what their constants make relevant.</summary>
    Magic = 0,

    /// <summary>Recursive rules that are a regular path are run as one.</summary>
    Shortcut = 1,

    /// <summary>Documents are searched through their path summaries and value indexes, and derived edges are kept.</summary>
    Indexes = 2,
}

/// <summary>How the rows of rules show the objects that rules and maps make.</summary>
public enum QueryObjects
{
    /// <summary>Each in full wherever it occurs, but by its id inside itself.</summary>
    Nested = 0,

    /// <summary>One that recurs in a row first has a number in <c>#oid</c>, and later only that in <c>#ref</c>.</summary>
    Numbered = 1,

    /// <summary>
    /// A row is a file, a template and an object. A member that is itself such an object is cut to its scalar members and a
    /// relative <c>@href</c>.
    /// </summary>
    Pages = 2,
}

/// <summary>A question for a database.</summary>
/// <param name="Text">The query, such as <c>(_*.a.@href=&gt;)*</c>.</param>
public sealed record Query(string Text)
{
    /// <summary>The language that the text is in.</summary>
    public QueryLanguage Language { get; init; }

    /// <summary>
    /// The string, number, boolean or list of those for each <c>:name</c> in the query, or <c>$name</c> in XPath and XSLT.
    /// </summary>
    public IReadOnlyDictionary<string, object> Parameters { get; init; } = ReadOnlyDictionary<string, object>.Empty;

    /// <summary>
    /// The documents, node ids or graph nodes to start at. With none, the query starts at all documents and graph nodes.
    /// </summary>
    public IReadOnlyList<string> From { get; init; } = [];

    /// <summary>The namespace or IRI that each prefix in the query stands for.</summary>
    public IReadOnlyDictionary<string, string> Prefixes { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The text of a graph schema, whose classes a cast such as <c>[is Project]</c> can name.</summary>
    public string? Schema { get; init; }

    /// <summary>Whether to give a row for each start and end, and not only for each end.</summary>
    public bool Pairs { get; init; }

    /// <summary>Whether each row also gets one shortest route.</summary>
    public bool Witness { get; init; }

    /// <summary>For a path: give a row <c>{from, label, to}</c> for each edge on any route to an answer.</summary>
    public bool Edges { get; init; }

    /// <summary>For a path or XPath, whether a row also has its node as XML, HTML or JSON, in <c>fragment</c>.</summary>
    public bool Fragments { get; init; }

    /// <summary>For a search, a path whose ends are the only candidates.</summary>
    public string? Find { get; init; }

    /// <summary>For a search, how many steps away each word may be, if not 4.</summary>
    public int? Within { get; init; }

    /// <summary>For a search, what it measures between.</summary>
    public SearchBy By { get; init; }

    /// <summary>For rules, whether each row also gets a derivation.</summary>
    public bool Why { get; init; }

    /// <summary>For rules, how rows show their objects.</summary>
    public QueryObjects Objects { get; init; }

    /// <summary>
    /// Whether to fill <see cref="QuerySummary.Analysis"/>. Indexes that the query can use are then made at once.
    /// </summary>
    public bool Analyse { get; init; }

    /// <summary>
    /// Whether to spend a few milliseconds on warnings about rows that may be missing by mistake, as for a person. Otherwise only
    /// an empty answer gets a quick look.
    /// </summary>
    public bool Advise { get; init; }

    /// <summary>What to turn off.</summary>
    public IReadOnlyList<QueryOptimisation> Without { get; init; } = [];

    /// <summary>Whether to give no rows, but only their number in <see cref="QuerySummary.Count"/>.</summary>
    public bool Count { get; init; }

    /// <summary>The most rows to give.</summary>
    public long? Limit { get; init; }

    /// <summary>How many rows to leave out before the first that is given or counted.</summary>
    public long Offset { get; init; }

    /// <summary>The version to read, if not the present. The database must have kept it.</summary>
    public VersionOrTime? At { get; init; }

    /// <summary>
    /// Give only the rows that differ from those of this earlier version. Each gets a member <c>change</c>: first come those with
    /// <c>removed</c>, and then those with <c>added</c>.
    /// </summary>
    public VersionOrTime? Since { get; init; }

    /// <summary>How long the query may take, including the reading of its rows.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>How to spread the search over the sites.</summary>
    public QueryStrategy Strategy { get; init; }

    /// <summary>Whether equal rows count once, as they do in a view.</summary>
    internal bool IsSet { get; init; }

    /// <summary>The address that it came from, for the list of running queries.</summary>
    internal string? Client { get; init; }

    /// <summary>A health check is neither listed nor measured.</summary>
    internal bool IsProbe { get; init; }
}
