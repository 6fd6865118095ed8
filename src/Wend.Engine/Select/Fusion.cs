using Wend.Engine.Values;

namespace Wend.Engine.Select;

/// <summary>Makes one object of those that have the same label and Skolem id. It has all their members, each once.</summary>
internal static class Fusion
{
    /// <summary>Rows are fused if their first members are. Null if that member has no Skolem id.</summary>
    public static string? KeyOf(Result row) =>
        row.Members is [{ Value: Made { Key: { } key } } first, ..] ? $"{key}{first.Label}" : null;

    /// <summary>The rows are in order, and the first gives its place to the whole.</summary>
    public static Result Of(IReadOnlyCollection<Result> rows) =>
        rows.First() with { Members = Union(rows.SelectMany(row => row.Members)) };

    public static IEnumerable<Result> Among(List<Result> rows) =>
        rows.GroupBy(
            row => KeyOf(row) ?? (object)row.Source.Serial, (key, same) => key is string ? Of([.. same]) : same.Single());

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
