using System.Runtime.InteropServices;
using Wend.Graph;

namespace Wend.Engine.Paths.Search;

/// <summary>A node in a state of the automaton: a vertex of the product graph. Sites exchange these as raw bytes.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Visit(NodeId Node, int State)
{
    public override int GetHashCode() => Node.GetHashCode() + (State * 805306457);
}
