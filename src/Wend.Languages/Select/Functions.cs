namespace Wend.Languages.Select;

/// <summary>The functions that a query can name.</summary>
internal static class Functions
{
    public static FunctionTable Table { get; } = FunctionTable.Scalars.With(FunctionTable.TextTests).With(
        (1, 1, "count sum avg min max list distinct sort last string shape"),
        (1, 2, "first"),
        (2, 2, "nth join before"),
        (2, 3, "if"),
        (1, 100, "coalesce"));

    public static bool IsNamed(string name) => Table.Has(name);

    public static bool IsAggregate(string name) => name is "count" or "sum" or "avg" or "min" or "max" or "list";

    /// <summary>The arguments whose values a call gives as its own.</summary>
    public static IEnumerable<Term> PassedOnBy(Call call) => call.Name switch
    {
        "list" or "distinct" or "sort" or "first" or "last" or "nth" => call.Arguments[..1],
        "if" => call.Arguments[1..],
        "coalesce" => call.Arguments,
        _ => [],
    };

    /// <summary>What a call must know of the nodes in one of its arguments.</summary>
    public static Wanted WantedBy(Call call, int argument) => (call.Name, argument) switch
    {
        ("count" or "exists" or "is" or "before" or "source" or "and" or "or" or "not" or "if" or "coalesce", _) =>
            Wanted.Nothing,
        ("shape", _) => Wanted.Nothing,
        ("list" or "first" or "last" or "nth", 0) => Wanted.Nothing,
        ("distinct", _) => Wanted.Cell,
        ("copy", _) => Wanted.Copy | Wanted.Label,
        ("id", _) => Wanted.Id,
        ("label", _) => Wanted.Label,
        ("position", _) => Wanted.Position,
        _ => Wanted.Text,
    };
}
