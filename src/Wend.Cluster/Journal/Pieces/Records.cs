using Google.Protobuf;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Segments;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>Between small values and their stored forms.</summary>
internal static class Records
{
    public static PayloadRecord ToRecord(this Payload payload) =>
        new() { Inline = UnsafeByteOperations.UnsafeWrap(payload.Inline), Blob = payload.Blob, Length = payload.Length };

    public static Payload ToPayload(this PayloadRecord? record) =>
        record is null ? Payload.Empty : new(record.Inline.ToByteArray(), record.Blob, record.Length);

    public static SegmentRecord ToRecord(this SegmentName name) =>
        new() { Key = name.Key, Length = name.Length, Checksum = name.Checksum };

    public static SegmentName ToName(this SegmentRecord record) => new(record.Key, record.Length, record.Checksum);

    public static LabelRecord ToRecord(this Label label)
    {
        var record = new LabelRecord { Kind = (int)label.Kind, Written = label.Written, Namespace = label.Namespace };
        if (label.Local != label.Written) record.Local = label.Local;
        return record;
    }

    /// <exception cref="InvalidDataException">No reader makes such a label.</exception>
    public static Label ToLabel(this LabelRecord record)
    {
        var local = record.HasLocal ? record.Local : record.Written;
        var label = new Label((LabelKind)record.Kind, record.Written, local, record.Namespace);
        var lacksSign = label.Kind == LabelKind.Attribute && !(label.Written.StartsWith('@') && local.StartsWith('@'));
        return Enum.IsDefined(label.Kind) && !lacksSign ? label : throw new InvalidDataException("A stored label is malformed.");
    }

    public static ViewRecord ToRecord(this ViewDefinition view) =>
        new()
        {
            Name = view.Name,
            Query = view.Query,
            Id = view.Id,
            CreatedAfter = view.CreatedAfter,
            Failure = view.Failure ?? "",
        };

    public static ViewDefinition ToDefinition(this ViewRecord record) =>
        new(record.Name, record.Query, record.Id, record.CreatedAfter, record.Failure.Length > 0 ? record.Failure : null);

    public static EntryRecord ToRecord(this SourceEntry entry) => new()
    {
        Format = entry.Format,
        Length = entry.Length,
        Version = entry.Version,
        Tag = entry.Tag,
        Original = entry.Original.ToRecord(),
        Encoding = entry.Rules.Encoding ?? "",
        Root = entry.Rules.Root,
        Program = entry.Program ?? "",
        LinkNames = { entry.Rules.LinkNames },
        IdrefNames = { entry.Rules.IdrefNames },
        IdNames = { entry.Rules.IdNames },
        IsStrict = entry.Rules.IsStrict,
        LinkPlaces = { entry.Rules.LinkPlaces },
        IndexNames = { entry.Rules.IndexNames },
        IsOfFolder = entry.Rules.IsOfFolder,
    };

    public static SourceEntry ToEntry(this EntryRecord record) => new(string.Intern(record.Format), record.Length)
    {
        Version = record.Version,
        Tag = record.Tag,
        Program = record.Program.Length > 0 ? record.Program : null,
        Original = record.Original.ToPayload(),
        Rules = new ReadRules(
            record.Encoding.Length > 0 ? record.Encoding : null,
            record.Root,
            [.. record.LinkNames],
            [.. record.IdrefNames],
            [.. record.IdNames])
        {
            IsStrict = record.IsStrict,
            LinkPlaces = [.. record.LinkPlaces],
            IndexNames = [.. record.IndexNames],

            // Older releases did not say, but a load always left a tag.
            IsOfFolder = record.IsOfFolder || record.Root != "" || record.Tag != "",
        },
    };
}
