using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Graph.Collections;
using Wend.Graph.Segments;

namespace Wend.Graph.Documents;

/// <summary>
/// A site's documents at one version, by slot. Most lie in segments, and take no object. Those of recent small writes are
/// <b>loose</b>: objects in the heap, until a snapshot moves them. A query may lay documents of its own over both.
/// </summary>
internal sealed class DocumentTable
{
    private readonly PagedList<Location> _locations;
    private readonly PagedList<StoredDocument>? _overrides;

    /// <summary>The slots from here on hold documents of the past, which are read by id but never listed.</summary>
    private readonly int _firstUnlisted;

    private DocumentTable(PagedList<Location> locations, PagedList<StoredDocument>? overrides, int firstUnlisted) =>
        (_locations, _overrides, _firstUnlisted) = (locations, overrides, firstUnlisted);

    public static DocumentTable Empty { get; } = new(PagedList<Location>.Empty, null, int.MaxValue);

    /// <summary>In order, those that hold a document.</summary>
    public IEnumerable<int> Slots
    {
        get
        {
            var slots = _overrides is null ? _locations.Indexes : _locations.Indexes.Union(_overrides.Indexes).Order();
            return _firstUnlisted == int.MaxValue ? slots : slots.TakeWhile(slot => slot < _firstUnlisted);
        }
    }

    public IEnumerable<StoredDocument> Items => Slots.Select(slot => this[slot]!);

    public StoredDocument? this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (_overrides?[slot] is { } overriding) return overriding;
            var location = _locations[slot];
            return location.Segment is { } segment
                ? segment.DocumentAt(location.Row)
                : Unsafe.As<StoredDocument>(location.Holder);
        }
    }

    /// <inheritdoc cref="DocumentSegment.PassingDocumentAt"/>
    public StoredDocument? Passing(int slot) =>
        _overrides?[slot] is null && _locations[slot] is { Segment: { } segment, Row: var row }
        ? segment.PassingDocumentAt(row)
        : this[slot];

    public bool Has(int slot) => _locations[slot].Holder is not null || _overrides?[slot] is not null;

    /// <summary>Whether a slot is among <see cref="Slots"/>.</summary>
    public bool Lists(int slot) => slot < _firstUnlisted && Has(slot);

    /// <summary>Where the stored document lies, whatever overrides it.</summary>
    public Location LocationOf(int slot) => _locations[slot];

    /// <summary>Zero if there is no document.</summary>
    public int NodeCountOf(int slot) => _locations[slot] is { Segment: { } segment, Row: var row }
        ? segment.NodeCountAt(row)
        : this[slot]?.Content.Count ?? 0;

    /// <summary>Whether a slot holds the same in another table. A document that has only moved is the same.</summary>
    public bool AgreesWith(DocumentTable other, int slot)
    {
        if (_overrides?[slot] != other._overrides?[slot]) return false;
        var (mine, theirs) = (_locations[slot], other._locations[slot]);
        return mine == theirs || (mine.Version > 0 && mine.Version == theirs.Version);
    }

    /// <summary>The slots that do not agree. What the two tables share is not read.</summary>
    public IEnumerable<int> DifferencesFrom(DocumentTable other)
    {
        var slots = _locations.DifferencesFrom(other._locations);
        if (_overrides != other._overrides)
        {
            var none = PagedList<StoredDocument>.Empty;
            slots = slots.Union((_overrides ?? none).DifferencesFrom(other._overrides ?? none));
        }
        return slots.Where(slot => !AgreesWith(other, slot));
    }

    public DocumentTable With(IEnumerable<KeyValuePair<int, Location>> changes)
    {
        Debug.Assert(_overrides is null, "only what is stored is written to");
        var locations = _locations.With(changes);
        return locations == _locations ? this : new(locations, null, _firstUnlisted);
    }

    /// <param name="unlisted">Their slots are above all that hold a document.</param>
    public DocumentTable WithUnlisted(IReadOnlyDictionary<int, Location> unlisted) =>
        unlisted.Count == 0 ? this : new(_locations.With(unlisted), _overrides, Math.Min(_firstUnlisted, unlisted.Keys.Min()));

    /// <summary>The stored documents, with these in their place where there is one.</summary>
    public DocumentTable Under(PagedList<StoredDocument> overrides) => new(_locations, overrides, _firstUnlisted);

    /// <summary>The same with more overrides.</summary>
    public DocumentTable Under(IEnumerable<KeyValuePair<int, StoredDocument?>> more) =>
        Under((_overrides ?? PagedList<StoredDocument>.Empty).With(more));
}

/// <summary>Where a document lies.</summary>
/// <param name="Holder">A segment, the loose document itself, or null for none.</param>
/// <param name="Row">Its row in that segment.</param>
internal readonly record struct Location(object? Holder, int Row = 0)
{
    public DocumentSegment? Segment => Holder as DocumentSegment;

    public long Version => Segment?.VersionAt(Row) ?? (Holder as StoredDocument)?.Version ?? 0;
}
