using Wend.Engine.Values;

namespace Wend.Engine.Runtime;

/// <summary>What a worker or a coordinator has found that the user should hear of. Of each kind it keeps one example.</summary>
internal sealed class Warnings
{
    private const string BeforeExample = ", such as ";
    private const int LongestExample = 40;

    private readonly SortedDictionary<string, string> _byKind = new(StringComparer.Ordinal);
    private string? _last;

    public string[] All => _byKind.Count == 0 ? [] : [.. _byKind.Values];

    public void Add(string warning)
    {
        // Some are added for each row.
        if (ReferenceEquals(warning, _last)) return;
        _last = warning;
        _byKind.TryAdd(warning.Split(BeforeExample)[0], warning);
    }

    /// <summary>An aggregate's result, with a warning if it has left out what may have been meant as a number.</summary>
    public Value[] ResultOf(Accumulator accumulator)
    {
        if (accumulator.Skipped is { Length: <= LongestExample } text)
        {
            Add($"sum() or avg() skipped texts that are no numbers{BeforeExample}'{text}'; write numbers as 1234.5, "
                + "or convert them, as in replace(X, \",\", \".\")");
        }
        return accumulator.Result;
    }
}
