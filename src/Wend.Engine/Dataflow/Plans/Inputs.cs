namespace Wend.Engine.Dataflow.Plans;

/// <summary>The predicates that the data gives.</summary>
internal static class Inputs
{
    public const string Documents = "$documents";
    public const string GraphNodes = "$graph-nodes";

    /// <summary>Both of those.</summary>
    public const string Places = "$places";

    public static string EdgesOf(string label) => "$edges:" + label;

    public static bool ArePlaces(string predicate) => predicate is Documents or GraphNodes or Places;
}

/// <summary>The predicates that the answer is read from.</summary>
internal static class Results
{
    /// <summary>A bag of rows: a number that equal rows share, a sort key, and the JSON. Each is 0 where not needed.</summary>
    public const string Rows = "$row";

    /// <summary>The sort keys and JSON of the rows that are put together from <see cref="Cells"/>.</summary>
    public const string Assembled = "$assembled";

    /// <summary>
    /// For rows with objects or derivations: a worker's number, a sort key, the cells, and the goal's solution.
    /// </summary>
    public const string Cells = "$cells";

    /// <summary>The members of the objects in those: worker, object, label, value as shown, sort key, and value.</summary>
    public const string Members = "$member";

    /// <summary>The nodes in derivations, with their ids.</summary>
    public const string Names = "$name";
}
