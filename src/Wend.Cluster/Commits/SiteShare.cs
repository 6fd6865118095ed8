using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Messages;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Segments;
using Wend.Graph.Snapshots;

namespace Wend.Cluster.Commits;

/// <summary>One site's share of a transaction, as the writer puts it together. For one thread at a time.</summary>
internal sealed class SiteShare(int site, long transaction, SiteLayout layout, SegmentCache? cache) : IDisposable
{
    /// <summary>Less than this is not worth a file.</summary>
    private const int LeastSegmentBytes = 256 << 10;

    private readonly List<SourcePart> _loose = [];
    private readonly PayloadWriter _pieces = new(cache?.Blobs, BlobInfo.New(site, transaction));
    private SiteSegments? _store;
    private SegmentSeries? _series;
    private Guid? _incarnation;

    /// <summary>Whether the site has more to do than to drop what it held of the sources.</summary>
    public bool HasContent { get; private set; }

    /// <summary>Notes which run of the site has given ids. All must come from one.</summary>
    public void NoteIncarnation(Guid incarnation)
    {
        _incarnation ??= incarnation;
        if (_incarnation == incarnation) return;
        throw new ProblemException(ProblemKind.Interrupted, $"site {site} restarted during the write; try it again");
    }

    /// <param name="change">It is used up.</param>
    /// <param name="isLarge">Whether the write has other batches, so that all its documents go into segments, in their
    /// order.</param>
    public void Add(SiteChange change, bool isLarge)
    {
        HasContent |= change.Parts.Any(part => !part.IsEmpty);
        if (cache is null)
        {
            _loose.AddRange(change.Parts);
            return;
        }

        var byFitness = change.Parts.ToLookup(DocumentSegmentWriter.Takes);
        var isWorthASegment = isLarge || byFitness[true].Sum(part => part.Bytes) >= LeastSegmentBytes;
        SourcePart[] loose = isWorthASegment ? [.. byFitness[false]] : [.. change.Parts];
        if (isWorthASegment)
        {
            _store ??= cache.For(site, transaction);
            _series ??= new SegmentSeries(_store, Compaction.MostHeldBytes(layout));
            _series.Add([.. byFitness[true]], replaces: true);
        }
        PieceWriter.Write(PieceWriter.PiecesOf(change with { Parts = loose }), _pieces);
        _loose.AddRange(loose);
    }

    /// <summary>After this, a source may be added a second time, and that then counts.</summary>
    public void CloseSegment() => _series?.Finish();

    public Prepare Finish()
    {
        SegmentName[] segments = [.. _series?.Finish() ?? []];
        PieceWriter.Write(PieceWriter.PiecesOf(new SiteChange([], []) { Segments = segments }), _pieces);
        return new Prepare(site, transaction, _incarnation, _pieces.Finish(), new SiteChange([], _loose) { Segments = segments })
        {
            Segments = segments,
        };
    }

    /// <summary>Only if the site has not been asked to prepare.</summary>
    public void Abandon()
    {
        Dispose();
        _store?.Abandon();
    }

    public void Dispose()
    {
        _series?.Dispose();
        _pieces.Dispose();
    }
}
