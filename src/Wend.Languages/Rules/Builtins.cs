namespace Wend.Languages.Rules;

/// <summary>The names that mean something in every program. Those with <c>$</c> cannot be written.</summary>
internal static class Builtins
{
    /// <summary>The goal's solutions.</summary>
    public const string Answer = "$answer";

    /// <summary>A string and each node that it names, or else the string again.</summary>
    public const string Named = "$named";

    /// <summary>The id of a derived object, from its predicate's name and its arguments.</summary>
    public const string Object = "$object";

    /// <summary>An object that a source says there is, but does not name. Its arguments tell it from others.</summary>
    public const string Unknown = "$unknown";

    /// <summary>A text that sorts as its arguments do, each of which is followed by its <see cref="SortOrder"/>.</summary>
    public const string SortKey = "$key";

    /// <summary>The same for any two values that compare as equal.</summary>
    public const string Hash = "$hash";

    /// <summary>Its argument, which as a string names no node.</summary>
    public const string Plain = "$plain";

    /// <summary>A node's text as comparisons see it, but nothing for null.</summary>
    public const string OperandUnlessNull = "$operand-unless-null";

    /// <summary>The source or graph node in which a text would name a node, if that is not spelt as the text is.</summary>
    public const string Spelling = "$spelling";

    /// <summary>The number of the worker that its arguments hash to.</summary>
    public const string Worker = "$worker";

    /// <summary>The item with some number, of a text that is a JSON array of texts.</summary>
    public const string Part = "$part";

    /// <summary>The JSON array of its arguments' texts.</summary>
    public const string List = "$list";

    /// <summary>A text for a value as the sites know it: a node's number, or <c>=</c> and the JSON of anything else.</summary>
    public const string Word = "$word";

    /// <summary>Its objects are the documents that a program exports, and its argument is their name.</summary>
    public const string Export = "export#document";

    /// <summary>From the key of a route and the parts of one more step, the key of the longer route.</summary>
    public const string LongerRoute = "$longer-route";

    /// <summary>From the key of a route, its labels as a text.</summary>
    public const string RouteText = "$route-text";

    public const string Cell = "$cell";
    public const string Top = "$top";
    public const string Same = "$same";
    public const string Not = "$not";
    public const string AreNodes = "$nodes";
    public const string IsKnown = "$is-known";
    public const string IsObject = "$is-object";

    public static FunctionTable Functions { get; } =
        FunctionTable.Scalars.With((1, 1, "text place location node shape"), (2, 2, "distance"));

    public static FunctionTable Aggregates { get; } = new(
        (1, 1, "count sum avg min max list"), (1, 2, "string first last"), (2, 2, "nth nearest"));

    /// <summary>A program's own predicate of one of these names takes its place.</summary>
    public static FunctionTable Tests { get; } = FunctionTable.TextTests.With((2, 2, "before after"), (3, 3, "between"));

    public static FunctionTable Relations { get; } = new((1, 1, "doc start"), (2, 2, "val content"), (3, 3, "ref field"));

    /// <summary>Whether a program's own objects of this name take the function's place, as released programs expect.</summary>
    public static bool Yields(string function) => function is "lang" or "datatype" or "dirname" or "node" or "resolve" or "shape";

    public static bool MayGiveText(string function) => function is "text" or "id" or "label" or "source" or Part
        or "lower" or "upper" or "concat" or "substring" or "replace" or "split" or "resolve" or "dirname" or "datatype";

    /// <summary>Whether a subgoal can go on making values that are in neither the data nor the program.</summary>
    public static bool Computes(Subgoal goal) =>
        goal is Let { Value: Applied { Function: not (Hash or SortKey or Spelling or Part or List or LongerRoute) } };

    /// <summary>The predicate that holds the members of a predicate's objects: object, label, value and sort key.</summary>
    public static string MembersOf(string predicate) => predicate + "#members";

    public static bool AreMembers(string predicate) => predicate.EndsWith("#members", StringComparison.Ordinal);

    public static DataKind? DataKindOf(string name) =>
        name is "doc" or "val" or "content" or "ref" or "text" or "id" or "label" or "source" or "position" or "place" or "copy"
            or "distance" or Cell or "start" or "location" or "lang" or "datatype" or "shape" or "field" or Top
            ? Enum.Parse<DataKind>(name.TrimStart('$'), ignoreCase: true)
            : null;

    /// <summary>By some keys, and then by the places of some variables.</summary>
    public static Applied KeyOf(IEnumerable<SortTerm> keys, IEnumerable<Var> ties) => new(
        SortKey,
        [.. keys.Concat(ties.Distinct().Select(tie => new SortTerm(new Applied("place", tie), SortOrder.BreakingTies)))
            .SelectMany(key => (Expression[])[key.Value, Fixed.Of((int)key.Order)])]);
}
