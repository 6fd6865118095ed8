using Wend.Graph.Collections;

namespace Wend.Graph.Documents;

/// <summary>
/// The line of the file on which each node starts. Only a change of line is kept: as the nodes since the last change, and the
/// signed difference, both in seven-bit groups. That is under a byte for each node.
/// </summary>
internal sealed class NodeLines(byte[] steps)
{
    private Decoded? _decoded;

    public static NodeLines None { get; } = new([]);

    public byte[] Steps => steps;

    /// <summary>Zero if it is not known.</summary>
    public long LineOf(int node)
    {
        var (nodes, lines) = _decoded ??= Decode();
        return Sorted.FirstAbove(nodes, node, 0) is > 0 and var after ? lines[after - 1] : 0;
    }

    private Decoded Decode()
    {
        List<int> nodes = [];
        List<long> lines = [];
        for (var (at, node, line) = (0, 0, 0L); at < steps.Length;)
        {
            nodes.Add(node += (int)Next(ref at));
            lines.Add(line += Next(ref at) is var folded && folded % 2 == 0 ? folded / 2 : -(folded / 2));
        }

        return new([.. nodes], [.. lines]);
    }

    private long Next(ref int at)
    {
        var number = 0L;
        for (var shift = 0; at < steps.Length; shift += 7)
        {
            number |= (long)(steps[at] & 0x7F) << shift;
            if (steps[at++] < 0x80) break;
        }

        return number;
    }

    public sealed class Builder
    {
        private readonly List<byte> _steps = [];
        private int _node;
        private long _line;

        /// <summary>A node and those after it are on a line. The last word on a node counts.</summary>
        public void Note(int node, long line)
        {
            if (line == _line) return;
            Add(node - _node);
            Add(line > _line ? 2 * (line - _line) : (2 * (_line - line)) + 1);
            (_node, _line) = (node, line);
        }

        public NodeLines Build() => _steps is [] ? None : _steps is [0, 2] ? AllOnFirst : new([.. _steps]);

        private static NodeLines AllOnFirst { get; } = new([0, 2]);

        private void Add(long number)
        {
            for (; number >= 0x80; number >>= 7) _steps.Add((byte)(number | 0x80));
            _steps.Add((byte)number);
        }
    }

    private sealed record Decoded(int[] Nodes, long[] Lines);
}
