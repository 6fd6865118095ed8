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

    /// <summary>For one pass over the nodes, which decodes and keeps nothing more.</summary>
    public Reader Read() => new(steps);

    private Decoded Decode()
    {
        List<int> nodes = [];
        List<long> lines = [];
        for (var reader = Read(); reader.TryStep(untilNode: int.MaxValue);)
        {
            nodes.Add(reader.Node);
            lines.Add(reader.Line);
        }

        return new([.. nodes], [.. lines]);
    }

    public sealed class Reader(byte[] steps)
    {
        private int _at;

        /// <summary>Where the line last changed.</summary>
        public int Node { get; private set; }

        public long Line { get; private set; }

        /// <summary>For a node that is not before the last one asked for.</summary>
        public long LineOf(int node)
        {
            while (TryStep(node)) continue;
            return Line;
        }

        /// <summary>Takes the next change, unless that comes after a node.</summary>
        public bool TryStep(int untilNode)
        {
            var at = _at;
            if (at == steps.Length) return false;
            var node = Node + (int)Next(ref at);
            if (node > untilNode) return false;
            var folded = Next(ref at);
            (_at, Node, Line) = (at, node, Line + (folded % 2 == 0 ? folded / 2 : -(folded / 2)));
            return true;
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
