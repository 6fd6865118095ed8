using System.Collections.Immutable;
using Wend.Graph.Budgets;

namespace Wend.Graph;

/// <summary>A bound that users can raise with the option <c>--max-NAME</c>.</summary>
/// <param name="Name">The option's name after <c>--max-</c>.</param>
/// <param name="Meaning">What is counted, as a plural noun phrase.</param>
/// <param name="Default">Above what people really bring.</param>
/// <param name="Ceiling">The highest value that the code can honour.</param>
internal sealed record Limit(string Name, string Meaning, long Default, long Ceiling)
{
    public static readonly Limit Nesting = new("nesting", "levels of nesting in a file", 10_000, 10_000_000);
    public static readonly Limit Expansion =
        new("expansion", "bytes made from each byte of a file", 100, 1_000_000);
    public static readonly Limit UnpackedSize = new("unpacked-mb", "megabytes unpacked from one file", 16_384, 1L << 30);
    public static readonly Limit QueryLength = new("query-length", "characters in a query", 100_000, 100_000_000);

    // The passes over a query do recurse, and the ceiling keeps them within a 1 MB stack.
    public static readonly Limit QueryDepth = new("query-depth", "levels of nesting in a query", 200, 400);
    public static readonly Limit Repeat = new("repeat", "repetitions in {m,n}", 10_000, 10_000_000);
    public static readonly Limit AutomatonSize = new("automaton-size", "moves in a query's automata", 200_000, 100_000_000);
    public static readonly Limit RegexTime = new("regex-ms", "milliseconds for one regular expression match", 1_000, 3_600_000);
    public static readonly Limit QueryMemory =
        new("query-mb", "megabytes of working memory for a query", Math.Min(4_096, (ProcessHeap.Limit >> 20) / 2), 1L << 30);
    public static readonly Limit Computed = new("computed", "values computed by recursive rules", 5_000_000, 1L << 40);

    public static readonly Limit LogSize = new("log-kb", "kilobytes of changes kept for each view", 65_536, 1 << 20);
    public static readonly Limit LogAge = new("log-seconds", "seconds for which a view's changes are kept", 7 * 86_400, 1L << 40);

    public static readonly Limit ViewLag =
        new("view-lag-mb", "megabytes of old versions that a slow view holds back", (ProcessHeap.Limit >> 20) / 5, 1L << 30);

    public static ImmutableArray<Limit> All { get; } =
        [Nesting, Expansion, UnpackedSize, QueryLength, QueryDepth, Repeat, AutomatonSize, RegexTime, QueryMemory,
            Computed, LogSize, LogAge, ViewLag];
}

/// <summary>The value in force for each <see cref="Limit"/>.</summary>
internal sealed class Limits
{
    private readonly ImmutableDictionary<string, long> _changed;

    private Limits(ImmutableDictionary<string, long> changed) => _changed = changed;

    public static Limits Default { get; } = new([]);

    public long this[Limit limit] => _changed.GetValueOrDefault(limit.Name, limit.Default);

    public Limits With(Limit limit, long value) => value >= 1 && value <= limit.Ceiling
        ? new(_changed.SetItem(limit.Name, value))
        : throw ProblemException.BadInput($"--max-{limit.Name} must be between 1 and {limit.Ceiling}");

    /// <summary>The refusal for going past a limit, which names the cure.</summary>
    public ProblemException Exceeded(Limit limit) =>
        new(ProblemKind.OverLimit, $"over the limit of {this[limit]:N0} {limit.Meaning}; --max-{limit.Name} raises it");

    public void Check(Limit limit, long value)
    {
        if (value > this[limit]) throw Exceeded(limit);
    }
}
