using System.Runtime.InteropServices;

namespace Wend.Graph.Collections;

/// <summary>
/// Makes arrays that are read at random. On Linux a large one asks for huge pages, without which most of its cost is page faults
/// and misses in the processor's address cache.
/// </summary>
internal static partial class LargeArrays
{
    private const int HugePage = 2 << 20;
    private const int WantsHugePages = 14;

    public static T[] Cleared<T>(int length)
        where T : unmanaged
    {
        var array = Uncleared<T>(length);
        Array.Clear(array);
        return array;
    }

    public static T[] Grown<T>(T[] items, int length)
        where T : unmanaged
    {
        var array = Cleared<T>(length);
        items.CopyTo(array, 0);
        return array;
    }

    public static unsafe T[] Uncleared<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        if ((long)length * sizeof(T) < 2 * HugePage || !OperatingSystem.IsLinux()) return array;
        fixed (T* start = array)
        {
            // It is only advice, so a refusal changes nothing.
            var (first, end) = (((nint)start + HugePage - 1) & -HugePage, (nint)(start + length) & -HugePage);
            _ = Advise(first, end - first, WantsHugePages);
        }
        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
