using Wend.Engine.Paths.Queries;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Select;

/// <summary>A row of an atom. The origin of one that runs from the query's starts is zero.</summary>
internal readonly record struct AtomRow(NodeId Origin, NodeId End);

/// <summary>
/// Has a worker find an atom's rows alone. It counts them, or gives -1 if it needs the atom's search to be run.
/// </summary>
internal sealed record BindAtom(int Atom, bool IsSearched) : WorkRequest<Counted>;

/// <summary>Gives a worker the rows that end at it, of an atom that crosses sites.</summary>
internal sealed record SetAtomRows(int Atom, byte[] Rows) : WorkRequest<Counted>
{
    public override long Size => Rows.Length;
}

/// <summary>A semijoin: keeps the rows whose end is one of some nodes, or has a value with one of some hashes.</summary>
internal sealed record NarrowAtom(int Atom, byte[] Keys, bool AreNodes) : WorkRequest<Narrowed>
{
    public override long Size => Keys.Length;
}

/// <summary>The origins of the rows that are left.</summary>
internal sealed record Narrowed(byte[] Origins) : WorkReply
{
    public override long Size => Origins.Length;
}

/// <summary>Asks for the next pages of an atom's rows, as <see cref="CellWriter"/> packs them.</summary>
internal sealed record FetchAtom(int Atom) : WorkRequest<AtomPages>;

internal sealed record AtomPages(byte[][] Pages, bool HasMore) : WorkReply
{
    public override long Size => Pages.Sum(page => (long)page.Length);
}
