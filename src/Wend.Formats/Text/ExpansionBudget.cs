using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>Bounds what entities and aliases may add to a file, which stops a few lines from unfolding into gigabytes.</summary>
internal static class ExpansionBudget
{
    /// <summary>A short file counts as this long, which leaves room for the largest DTDs in use.</summary>
    private const long ShortestCountedFile = 100_000;

    public static long For(long fileLength, Limits limits) => limits[Limit.Expansion] * Math.Max(fileLength, ShortestCountedFile);
}
