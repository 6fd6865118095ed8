namespace Wend.Engine.Values;

/// <summary>Makes one object of those that have the same label and Skolem id. It has all their members, each once.</summary>
internal static class Fusion
{
    /// <summary>Rows are fused if their first members are. Null if that member has no Skolem id.</summary>
    public static string? KeyOf(Made row) =>
        row.Members is [{ Value: Made { Key: { } key } } first, ..] ? $"{key}{first.Label}" : null;

    /// <summary>The rows are in order, and the first of those that are fused gives its place to the whole.</summary>
    public static IEnumerable<Made> Among(IEnumerable<Made> rows) => rows.Index().GroupBy(
        row => KeyOf(row.Item) ?? (object)row.Index,
        row => row.Item,
        (key, same) => key is string ? new Made(Union(same.SelectMany(row => row.Members))) : same.Single());

    public static Member[] Within(List<Member> members)
    {
        if (!members.Exists(member => member.Value is Made { Key: not null })) return [.. members];
        return [.. members.Index()
            .GroupBy(
                member => (member.Item.Value as Made)?.Key is { } key ? (member.Item.Label, key, 0) : ("", "", member.Index),
                member => member.Item)
            .Select(same => same.Key.Item2 == ""
                ? same.Single()
                : same.First() with
                {
                    Value = new Made(Union(same.SelectMany(member => ((Made)member.Value!).Members)), same.Key.Item2),
                })];
    }

    private static Member[] Union(IEnumerable<Member> members) =>
    [
        .. Within([.. members])
            .DistinctBy(member => (member.Label, (member.Value as Made)?.Key ?? Comparisons.KeyOf(member.Value))),
    ];
}
