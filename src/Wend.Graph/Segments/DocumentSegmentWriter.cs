using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Words;

namespace Wend.Graph.Segments;

/// <summary>Writes one site's share of some sources as a <see cref="DocumentSegment"/>. It keeps none of their trees.</summary>
internal sealed class DocumentSegmentWriter(ISegmentSink sink) : IDisposable
{
    /// <summary>A segment is closed at about this length, which bounds what one merge or one repair must copy.</summary>
    public const long UsualLength = 256L << 20;

    private const int BytesHeldPerSource = 80;

    // In the order of Detail, after the entry.
    private static readonly Action<ArrayBufferWriter<byte>, Document>[] WritersOfDetails =
    [
        DocumentRecords.WriteReferences, DocumentRecords.WriteLinks, DocumentRecords.WriteTargets, DocumentRecords.WriteAnchors,
        DocumentRecords.WriteNotes,
    ];

    private readonly SegmentWriter _output = new(sink);
    private readonly List<int> _replaced = [];
    private readonly List<int> _ids = [];
    private readonly List<DocumentRow> _rows = [];
    private readonly List<(int Row, string Key)> _blobs = [];
    private readonly LabelTable _labels = new();
    private readonly NameTable _readings = new();
    private readonly LinkColumnsWriter _links = new();
    private readonly ArrayBufferWriter<byte> _details = new();
    private readonly ArrayBufferWriter<byte> _scratch = new();

    private WordIndexWriter Words => field ??= new(_output);

    /// <summary>Whether a part can lie in a segment. Graphs and programs are few, and stay loose.</summary>
    public static bool Takes(SourcePart part) =>
        part is { Kind: ChangeKind.Replace, Edges.Count: 0 } && (part.Entry is null || part.Document is not null);

    /// <param name="mostHeldBytes">The memory that it may take.</param>
    public bool IsFull(long mostHeldBytes) => _output.Length > UsualLength
        || ((long)BytesHeldPerSource * _rows.Count) + (sizeof(int) * _replaced.Count) + _links.HeldBytes > mostHeldBytes;

    /// <summary>Notes that all that a site held of a source goes when this segment comes.</summary>
    public void AddReplaced(int source) => _replaced.Add(source);

    /// <summary>A source may have one document and one list of links in a segment.</summary>
    public void Add(IReadOnlyList<SourcePart> parts)
    {
        foreach (var part in parts) _links.Add(part.Source, part.Links);
        SourcePart[] own = [.. parts.Where(part => part.Document is not null)];
        var rows = Array.ConvertAll(own, WriteTree);
        for (var at = 0; at < own.Length; at++) rows[at] = WriteDetails(own[at], rows[at]);
        foreach (var (part, row) in own.Zip(rows))
        {
            var original = part.Entry!.Original;
            if (original.Blob != "") _blobs.Add((_rows.Count, original.Blob));
            _ids.Add(part.Source);
            _rows.Add(row with { OriginalStart = _output.Length, OriginalLength = original.Inline.Length });
            _output.Append<byte>(original.Inline);
            Words.Add(_rows.Count - 1, part.Document!);
        }
    }

    public SegmentName Finish()
    {
        _replaced.Sort();
        _output.WriteColumn<int>(CollectionsMarshal.AsSpan(_replaced));
        _output.WriteColumn<int>(CollectionsMarshal.AsSpan(_ids));
        _output.WriteColumn<DocumentRow>(CollectionsMarshal.AsSpan(_rows));
        _links.WriteTo(_output);

        var contents = _output.Contents;
        contents.WriteList(_labels.ToArray(), SourceRecords.WriteLabel);
        contents.WriteCount(_readings.Count);
        for (var reading = 0; reading < _readings.Count; reading++) contents.Write(_readings[reading]);
        contents.WriteList(_blobs, static (output, blob) =>
        {
            output.WriteCount(blob.Row);
            output.WriteText(blob.Key);
        });
        Words.Finish();
        return _output.Finish();
    }

    public void Dispose() => _output.Dispose();

    private DocumentRow WriteTree(SourcePart part)
    {
        var (document, start) = (part.Document!, _output.StartColumn());
        _output.Append(document.Ends.Span);
        _output.Append(document.TextBounds.Span);
        _output.Append(document.LabelNumbers.Words);
        _output.Append(document.Kinds.Span);
        _output.Append(document.Text.Span);
        var row = new DocumentRow
        {
            TreeStart = start,
            Version = part.Entry!.Version,
            NodeCount = document.Count,
            TextLength = document.Text.Length,
            Reading = ReadingOf(part.Entry),
            Model = document.Model,
            LabelWidth = (byte)document.LabelNumbers.Width,
            LinksPlainly = document.LinksPlainly,
        };
        Debug.Assert(row.Text.Start + row.TextLength == _output.Length, "the row finds the columns where they were written");
        return row;
    }

    private int ReadingOf(SourceEntry entry)
    {
        _scratch.ResetWrittenCount();
        _scratch.WriteText(entry.Format);
        _scratch.WriteRules(entry.Rules);
        return _readings.Intern(_scratch.WrittenSpan);
    }

    private DocumentRow WriteDetails(SourcePart part, DocumentRow row)
    {
        var (document, entry) = (part.Document!, part.Entry!);
        _details.ResetWrittenCount();
        _details.WriteCount(document.Labels.Length);
        foreach (var label in document.Labels) _details.WriteCount(_labels.Intern(label));
        _details.WriteArray<int>(part.TargetIds);

        _scratch.ResetWrittenCount();
        _scratch.Put(entry.Length);
        _scratch.WriteText(entry.Tag);
        _scratch.WriteText(entry.Original.Blob);
        _scratch.Put(entry.Original.Length);
        _details.WriteCounted(_scratch.WrittenSpan);
        foreach (var write in WritersOfDetails)
        {
            _scratch.ResetWrittenCount();
            write(_scratch, document);
            _details.WriteCounted(_scratch.WrittenSpan);
        }

        var start = _output.Length;
        _output.Append(_details.WrittenSpan);
        return row with { DetailsStart = start, DetailsLength = _details.WrittenCount };
    }
}
