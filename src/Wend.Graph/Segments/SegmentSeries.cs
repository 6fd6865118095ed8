using Wend.Graph.Changes;

namespace Wend.Graph.Segments;

/// <summary>Writes any number of one site's parts, into as many segments as they need.</summary>
/// <param name="store">Takes the segments.</param>
/// <param name="mostHeldBytes">Bounds the memory for the segment that is open.</param>
internal sealed class SegmentSeries(ISegmentStore store, long mostHeldBytes) : IDisposable
{
    private readonly List<SegmentName> _finished = [];
    private DocumentSegmentWriter? _open;

    /// <param name="parts">Those that <see cref="DocumentSegmentWriter.Takes"/>.</param>
    /// <param name="replaces">Whether they are a write, and not a copy of what the site has.</param>
    public void Add(IReadOnlyList<SourcePart> parts, bool replaces)
    {
        if (parts.Count == 0) return;
        _open ??= new DocumentSegmentWriter(store.Create());
        _open.Add(parts);
        if (replaces)
        {
            foreach (var part in parts) _open.AddReplaced(part.Source);
        }
        if (_open.IsFull(mostHeldBytes)) Finish();
    }

    /// <summary>Closes the open segment, and returns all so far. What is added later may name the same sources again.</summary>
    public IReadOnlyList<SegmentName> Finish()
    {
        if (_open is not null) _finished.Add(_open.Finish());
        Dispose();
        return _finished;
    }

    public void Dispose()
    {
        _open?.Dispose();
        _open = null;
    }
}
