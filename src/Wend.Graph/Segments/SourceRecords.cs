using System.Buffers;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>The stored forms of what is known of a source besides its content.</summary>
internal static class SourceRecords
{
    public static void WriteLabel(this ArrayBufferWriter<byte> output, Label label)
    {
        output.Put(label.Kind);
        output.WriteText(label.Written);
        output.WriteText(label.Local == label.Written ? null : label.Local);
        output.WriteText(label.Namespace);
    }

    public static Label TakeLabel(this ref RecordReader record)
    {
        var (kind, written) = (record.Take<LabelKind>(), record.TakeText());
        return new Label(kind, written, record.TakeTextOrNull() ?? written, record.TakeText());
    }

    public static void WriteRules(this ArrayBufferWriter<byte> output, ReadRules rules)
    {
        output.WriteText(rules.Encoding);
        output.WriteText(rules.Root);
        output.WriteTexts(rules.LinkNames);
        output.WriteTexts(rules.IdrefNames);
        output.WriteTexts(rules.IdNames);
        output.WriteTexts(rules.LinkPlaces);
        output.WriteTexts(rules.IndexNames);
        output.Put(rules.IsStrict);
        output.Put(rules.IsOfFolder);
    }

    public static ReadRules TakeRules(this ref RecordReader record) =>
        new(record.TakeTextOrNull(), record.TakeText(), record.TakeTexts(), record.TakeTexts(), record.TakeTexts())
        {
            LinkPlaces = record.TakeTexts(),
            IndexNames = record.TakeTexts(),
            IsStrict = record.Take<bool>(),
            IsOfFolder = record.Take<bool>(),
        };

    public static void WriteEntry(this ArrayBufferWriter<byte> output, SourceEntry entry)
    {
        output.WriteText(entry.Format);
        output.Put(entry.Length);
        output.Put(entry.Version);
        output.WriteText(entry.Tag);
        output.WriteRules(entry.Rules);
        output.WriteText(entry.Program);
        output.WriteCounted(entry.Original.Inline);
        output.WriteText(entry.Original.Blob);
        output.Put(entry.Original.Length);
    }

    public static SourceEntry TakeEntry(this ref RecordReader record) => new(record.TakeText(), record.Take<long>())
    {
        Version = record.Take<long>(),
        Tag = record.TakeText(),
        Rules = record.TakeRules(),
        Program = record.TakeTextOrNull(),
        Original = new Payload(record.TakeArray<byte>(), record.TakeText(), record.Take<long>()),
    };
}
