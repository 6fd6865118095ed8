using System.Runtime.CompilerServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Words;

namespace Wend.Graph.Segments;

/// <summary>
/// A segment with some of a site's documents, each in a <b>row</b>, and with the links of some sources into that site. Which of
/// them still hold is for a version of the partition to say. Any thread may read it.
/// </summary>
internal sealed class DocumentSegment
{
    private const int BytesPerHandle = 250;
    private const int BytesPerTree = 300;

    /// <summary>A record grows about so many times when it is decoded into objects.</summary>
    private const int GrowthOnDecoding = 5;

    private readonly Extent _replaced;
    private readonly Extent _ids;
    private readonly SparseColumn<DocumentRow> _rows;
    private readonly Label[] _labels;
    private readonly (string Format, ReadRules Rules)[] _readings;
    private readonly Decoded<StoredDocument> _documents;

    /// <param name="segment">Its bytes.</param>
    /// <param name="version">That of the documents that state none.</param>
    /// <param name="numberOf">Gives a label's number in the site's table.</param>
    public DocumentSegment(Segment segment, long version, Func<Label, int> numberOf)
    {
        (Segment, Version) = (segment, version);
        var contents = segment.Contents;
        (_replaced, _ids) = (contents.TakeExtent(), contents.TakeExtent());
        _rows = segment.ReadSparsely<DocumentRow>(contents.TakeExtent());
        Links = new LinkColumns(segment, ref contents);
        _labels = contents.TakeList(SourceRecords.TakeLabel);
        _readings = contents.TakeList(static (ref reading) => (string.Intern(reading.TakeText()), reading.TakeRules()));
        Blobs = contents.TakeList(static (ref blob) => (blob.TakeCount(), blob.TakeText()));
        Words = WordIndex.TryOpen(segment, ref contents);
        SiteLabels = Array.ConvertAll(_labels, label => numberOf(label));
        _documents = new(_rows.Length);
    }

    public Segment Segment { get; }

    public long Version { get; }

    /// <summary>In order, the sources of any site whose earlier content it replaces.</summary>
    public Column<int> Replaced => Segment.Read<int>(_replaced);

    /// <summary>By row.</summary>
    public Column<int> Ids => Segment.Read<int>(_ids);

    public int RowCount => _rows.Length;

    public LinkColumns Links { get; }

    /// <summary>Null if it was written without.</summary>
    public WordIndex? Words { get; }

    /// <summary>The site's numbers of all its labels.</summary>
    public int[] SiteLabels { get; }

    /// <summary>The rows whose originals are so large that they have blobs of their own.</summary>
    public (int Row, string Key)[] Blobs { get; }

    public long VersionAt(int row) => RowAt(row).Version is > 0 and var own ? own : Version;

    public int NodeCountAt(int row) => RowAt(row).NodeCount;

    public bool LinksPlainlyAt(int row) => RowAt(row).LinksPlainly;

    public long BytesAt(int row) => RowAt(row).Bytes;

    public ReadRules RulesAt(int row) => _readings[RowAt(row).Reading].Rules;

    /// <summary>Its original is left out, unless that is a blob.</summary>
    public SourceEntry EntryAt(int row)
    {
        var record = DetailAt(row, Detail.Entry, out _);
        var (format, rules) = _readings[RowAt(row).Reading];
        return new SourceEntry(format, record.Take<long>())
        {
            Version = VersionAt(row),
            Tag = record.TakeText(),
            Rules = rules,
            Original = record.TakeText() is [_, ..] blob ? new Payload([], blob, record.Take<long>()) : Payload.Empty,
        };
    }

    public SourceEntry WholeEntryAt(int row)
    {
        var original = Segment.Read<byte>(RowAt(row).Original).Span;
        return original.IsEmpty ? EntryAt(row) : EntryAt(row) with { Original = new(original.ToArray(), "", original.Length) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StoredDocument DocumentAt(int row) => _documents[row] ?? DecodeAndKeep(row);

    /// <summary>For a pass over all documents, whose objects would only crowd out others and burden the collector.</summary>
    public StoredDocument PassingDocumentAt(int row) => _documents[row] ?? Decode(row, isKept: false);

    private ref readonly DocumentRow RowAt(int row) => ref _rows.Between(row, row + 1)[0];

    private StoredDocument DecodeAndKeep(int row)
    {
        var document = Decode(row, isKept: true);
        var bytes = BytesPerHandle + (sizeof(int) * (document.SiteLabels.Length + document.TargetIds.Length));
        return _documents.Keep(row, document, bytes);
    }

    private StoredDocument Decode(int row, bool isKept)
    {
        var details = Segment.RecordAt(RowAt(row).Details);
        var siteLabels = new int[details.TakeCount()];
        for (var label = 0; label < siteLabels.Length; label++) siteLabels[label] = SiteLabels[details.TakeCount()];
        var id = Segment.ReadSparsely<int>(_ids)[row];
        return new StoredDocument(id, new Parts(this, row, isKept).ReadTree, siteLabels, details.TakeArray<int>())
        {
            Version = VersionAt(row),
            IsKnownToLinkPlainly = RowAt(row).LinksPlainly,
        };
    }

    private RecordReader DetailAt(int row, Detail wanted, out int length)
    {
        var details = Segment.RecordAt(RowAt(row).Details);
        for (var labelsLeft = details.TakeCount(); labelsLeft > 0; labelsLeft--) details.TakeCount();
        details.TakeCounted();
        for (var detail = Detail.Entry; detail < wanted; detail++) details.TakeCounted();
        var bytes = details.TakeCounted();
        length = bytes.Length;
        return new RecordReader(bytes);
    }

    private sealed class Parts(DocumentSegment owner, int row, bool isKept) : IStoredParts
    {
        public Document ReadTree()
        {
            var (segment, stored) = (owner.Segment, owner.RowAt(row));
            var details = segment.RecordAt(stored.Details);
            var labels = new Label[details.TakeCount()];
            for (var label = 0; label < labels.Length; label++) labels[label] = owner._labels[details.TakeCount()];
            NoteHeld(BytesPerTree + ((long)IntPtr.Size * labels.Length));
            return new Document
            {
                Model = stored.Model,
                Ends = segment.Read<int>(stored.Ends),
                TextBounds = segment.Read<int>(stored.TextBounds),
                LabelNumbers = new NarrowColumn(segment.Read<int>(stored.LabelWords), stored.NodeCount, stored.LabelWidth),
                Kinds = segment.Read<byte>(stored.Kinds),
                Text = segment.Read<byte>(stored.Text),
                Labels = labels,
                References = DocumentRecords.TakeReferences(Open(Detail.References)),
                Stored = this,
            };
        }

        public Link[] ReadLinks() => DocumentRecords.TakeLinks(Open(Detail.Links));

        public (string[] Targets, LinkRule[] Rules, Alias[] Aliases) ReadTargets() =>
            DocumentRecords.TakeTargets(Open(Detail.Targets));

        public IReadOnlyDictionary<string, int> ReadAnchors() => DocumentRecords.TakeAnchors(Open(Detail.Anchors));

        public DocumentNotes ReadNotes() => DocumentRecords.TakeNotes(Open(Detail.Notes));

        public void NoteHeld(long bytes)
        {
            if (isKept) DecodedObjects.Charge(bytes);
        }

        private RecordReader Open(Detail detail)
        {
            var record = owner.DetailAt(row, detail, out var length);
            NoteHeld((long)GrowthOnDecoding * length);
            return record;
        }
    }
}
