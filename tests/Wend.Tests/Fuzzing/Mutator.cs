using System.Text;

namespace Wend.Tests.Fuzzing;

/// <summary>Makes an input from those in a corpus by a few small edits.</summary>
internal sealed class Mutator(Random random, List<byte[]> corpus)
{
    private const int LongestInput = 1 << 16;

    private static readonly byte[][] Oddities =
    [
        [0], [0xFF], [0xC3], [0xFF, 0xFF, 0xFF, 0xFF, 0x07], [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x01],
        .. "0 -1 2147483647 2147483648 99999999999999999999 1e400 \\ud800 \\U00110000 &#0; &#x110000; %00 é 😀 \uFEFF \r \n \t"
            .Split(' ').Select(Encoding.UTF8.GetBytes),
    ];

    public byte[] Next()
    {
        List<byte> input = [.. AnyOf(corpus)];
        for (var edits = 1 << random.Next(3); edits > 0; edits--) Edit(input);
        return [.. input.Take(LongestInput)];
    }

    private byte[] AnyOf(IReadOnlyList<byte[]> choices) => choices[random.Next(choices.Count)];

    private void Edit(List<byte> input)
    {
        var at = random.Next(input.Count + 1);
        var length = LengthUpTo(input.Count - at);
        switch (random.Next(32))
        {
            case < 5:
                input.RemoveRange(at, length);
                break;
            case < 9 when length > 0:
                input[at] = (byte)random.Next(' ', '~' + 1);
                break;
            case < 12 when length > 0:
                input[at] ^= (byte)(1 << random.Next(8));
                break;
            case < 15:
                input.InsertRange(at, AnyOf(Oddities));
                break;
            case 15:
                input.RemoveRange(at, input.Count - at);
                break;
            case 16:
                // Long runs bring out recursion, and time that grows too fast.
                input.InsertRange(at, Enumerable.Repeat(input[at..(at + length)], 1 << random.Next(11)).SelectMany(run => run));
                break;
            case < 24:
                input.RemoveRange(at, length);
                input.InsertRange(at, PieceOf(AnyOf(corpus)));
                break;
            default:
                input.InsertRange(at, PieceOf(AnyOf(corpus)));
                break;
        }
    }

    private byte[] PieceOf(byte[] other)
    {
        var start = random.Next(other.Length + 1);
        return other[start..(start + LengthUpTo(other.Length - start))];
    }

    private int LengthUpTo(int most) => Math.Min(most, 1 + random.Next(1 << random.Next(7)));
}
