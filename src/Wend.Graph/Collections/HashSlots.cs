namespace Wend.Graph.Collections;

/// <summary>
/// The slots of a table with open addressing, whose length is a power of two. A slot is an entry's hash above its number plus
/// one, or zero, so that the table grows without reading an entry.
/// </summary>
internal static class HashSlots
{
    public static long[] Spread(long[] slots, int length)
    {
        var larger = LargeArrays.Cleared<long>(length);
        foreach (var slot in slots)
        {
            if (slot == 0) continue;
            var at = (int)(slot >> 32) & (larger.Length - 1);
            while (larger[at] != 0) at = (at + 1) & (larger.Length - 1);
            larger[at] = slot;
        }
        return larger;
    }
}
