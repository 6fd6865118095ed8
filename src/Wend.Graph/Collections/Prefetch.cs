using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Wend.Graph.Collections;

internal static class Prefetch
{
    /// <summary>
    /// Asks the processor to start loading an element, so that several cache misses overlap. It is only a hint and
    /// cannot fault, so neither the index nor the collector moving the array matters.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Element<T>(T[] array, int index)
        where T : unmanaged
    {
        if (Sse.IsSupported) Sse.Prefetch0((T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) + index);
    }

    /// <summary>The same for a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Element<T>(ReadOnlySpan<T> items, int index)
        where T : unmanaged
    {
        if (Sse.IsSupported) Sse.Prefetch0((T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(items)) + index);
    }

    /// <summary>The same for the first two cache lines of an object.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Object(object target)
    {
        if (!Sse.IsSupported) return;
        var start = (byte*)Unsafe.As<object, nint>(ref target);
        Sse.Prefetch0(start);
        Sse.Prefetch0(start + 64);
    }
}
