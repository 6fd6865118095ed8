using System.Runtime.CompilerServices;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Engine.Values;

/// <summary>
/// A text, list or row can name one value thousands of times, and so be far larger than all that exists before it. No checkpoint
/// afterwards could take such an allocation back, so whatever makes one asks here first.
/// </summary>
internal static class LargeValues
{
    private const long LeastBytes = 1 << 20;

    /// <summary>A checkpoint, which also refuses a value that alone is over the limit on a query's memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Admit(long bytes)
    {
        if (bytes < LeastBytes) Budget.Checkpoint();
        else AdmitLarge(bytes);
    }

    public static void AdmitText(long length) => Admit(length * sizeof(char));

    /// <summary>The same for a value that grows piece by piece, and so has nothing to reserve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CheckGrowing(long bytes)
    {
        if (bytes >= LeastBytes) CheckLimit(bytes);
        Budget.Checkpoint();
    }

    public static string Join(string? separator, IEnumerable<string> texts)
    {
        List<string> parts = [];
        var length = 0L;
        foreach (var text in texts)
        {
            length += text.Length + (long)(separator?.Length ?? 0);
            CheckGrowing(length * sizeof(char));
            parts.Add(text);
        }
        AdmitText(length);
        return string.Join(separator, parts);
    }

    private static void AdmitLarge(long bytes)
    {
        CheckLimit(bytes);
        Budget.Reserve(bytes);
    }

    private static void CheckLimit(long bytes) => Budget.Current?.Limits.Check(Limit.QueryMemory, ((bytes - 1) >> 20) + 1);
}
