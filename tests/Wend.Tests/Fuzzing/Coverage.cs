using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SharpFuzz.Common;

namespace Wend.Tests.Fuzzing;

/// <summary>The branches that inputs have taken, as counted by assemblies that SharpFuzz has rewritten.</summary>
internal sealed unsafe class Coverage
{
    private const int CounterCount = 1 << 16;

    // For each branch, a bit for each order of magnitude of the times that one input took it.
    private readonly byte[] _seen = new byte[CounterCount];

    public int BranchCount => _seen.Count(magnitudes => magnitudes != 0);

    private static Span<byte> Counters => new(Trace.SharedMem, CounterCount);

    /// <summary>Rewritten code counts from its first line on, so this comes before any.</summary>
    [ModuleInitializer]
    public static void MakeCounters() => Trace.SharedMem = (byte*)NativeMemory.AllocZeroed(CounterCount);

    /// <summary>Whether the code has done something new since the last call.</summary>
    public bool TakeNews()
    {
        var counters = Counters;
        var isNew = false;
        for (var at = 0; counters[at..].IndexOfAnyExcept((byte)0) is >= 0 and var skipped; counters[at] = 0)
        {
            at += skipped;
            var magnitude = (byte)(1 << BitOperations.Log2(counters[at]));
            isNew |= (_seen[at] & magnitude) == 0;
            _seen[at] |= magnitude;
        }
        return isNew;
    }
}
