using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Schemas.Nearness;

/// <summary>Asks for the vertices that have each phrase.</summary>
internal sealed record ListPhraseHolders : WorkRequest<PhraseHoldersListed>;

internal sealed record PhraseHoldersListed(byte[][] ByPhrase) : WorkReply
{
    public override long Size => ByPhrase.Sum(holders => holders.LongLength);
}

/// <summary>Adds a level to a phrase's wave. The first comes from the coordinator, and the others from the inbox.</summary>
internal sealed record AdvanceWave(int Phrase, byte[] Starts) : WorkRequest<WaveAdvanced>
{
    public override long Size => Starts.Length;
}

internal sealed record WaveAdvanced(bool GoesOn) : WorkReply;

/// <summary>Asks for the arrivals that some <see cref="Reach"/>es name.</summary>
internal sealed record TraceBack(byte[] Reaches) : WorkRequest<Fields>
{
    public override long Size => Reaches.Length;
}

/// <summary>Names an arrival among those of the worker that has its vertex.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Reach(NodeId Vertex, int Phrase, int Distance, int Number, int Holder);
