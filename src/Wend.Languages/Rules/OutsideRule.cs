namespace Wend.Languages.Rules;

/// <summary>What <c>extern</c> declares: the first columns of a table of an attached database.</summary>
/// <param name="Database">The name that it is attached as.</param>
/// <param name="Name">The table's, after that of its schema if one is given.</param>
/// <param name="Columns">As the declaration calls them.</param>
/// <param name="Required">The numbers of those that must be given.</param>
internal sealed record OutsideTable(string Database, string[] Name, Var[] Columns, int[] Required);

/// <summary>Its facts are rows of an outside table. Its body, if any, has the values that are wanted in some columns.</summary>
internal sealed record OutsideRule : Rule
{
    public OutsideRule(PredicateGoal head, OutsideTable table)
        : base(head) => (Table, Kind) = (table, RuleKind.Given);

    public OutsideTable Table { get; }

    /// <summary>The numbers of the columns that the body gives.</summary>
    public int[] Given =>
        [.. Body.SelectMany(demand => demand.Arguments).Select(column => Array.IndexOf(Head.Arguments, column))];

    public override string ToString() =>
        $"{Head} :- read from {Table.Database}{string.Concat(Body.Select(demand => $" for {demand}"))}.";
}
