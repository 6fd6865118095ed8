using System.Buffers;
using System.Collections.ObjectModel;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Segments;

/// <summary>The stored forms of the parts of a document that are not columns. Each part is a record of its own.</summary>
internal static class DocumentRecords
{
    public static void WriteLinks(ArrayBufferWriter<byte> output, Document document)
    {
        // Holders rise, so their differences are small.
        output.WriteCount(document.Links.Length);
        var lastHolder = 0;
        foreach (var (holder, target, fragment) in document.Links)
        {
            output.WriteCount(holder - lastHolder);
            output.WriteCount(target);
            output.WriteText(fragment);
            lastHolder = holder;
        }
    }

    public static Link[] TakeLinks(RecordReader record)
    {
        var (links, holder) = (new Link[record.TakeCount()], 0);
        for (var number = 0; number < links.Length; number++)
        {
            holder += record.TakeCount();
            links[number] = new Link(holder, record.TakeCount(), record.TakeTextOrNull());
        }
        return links;
    }

    public static void WriteTargets(ArrayBufferWriter<byte> output, Document document)
    {
        output.WriteTexts(document.LinkTargets);
        output.WriteList(document.LinkRules, WriteRule);
        output.WriteList(document.Aliases, WriteAlias);
    }

    public static (string[] Targets, LinkRule[] Rules, Alias[] Aliases) TakeTargets(RecordReader record) =>
        (record.TakeTexts(), record.TakeList(TakeRule), record.TakeList(TakeAlias));

    public static void WriteAnchors(ArrayBufferWriter<byte> output, Document document) =>
        output.WriteList(document.Anchors, static (output, anchor) =>
        {
            output.WriteText(anchor.Key);
            output.WriteCount(anchor.Value);
        });

    public static IReadOnlyDictionary<string, int> TakeAnchors(RecordReader record) =>
        DictionaryOf(record.TakeList(static (ref anchor) => KeyValuePair.Create(anchor.TakeText(), anchor.TakeCount())));

    public static void WriteReferences(ArrayBufferWriter<byte> output, Document document) =>
        output.WriteList(document.References, static (output, reference) =>
        {
            output.WriteCount(reference.Key);
            output.WriteCount(reference.Value);
        });

    public static IReadOnlyDictionary<int, int> TakeReferences(RecordReader record) =>
        DictionaryOf(record.TakeList(static (ref reference) =>
            KeyValuePair.Create(reference.TakeCount(), reference.TakeCount())));

    public static void WriteNotes(ArrayBufferWriter<byte> output, Document document)
    {
        output.WriteCounted(document.Lines.Steps);
        output.WriteList(document.Notes.EmptyArrays, static (output, array) =>
        {
            output.WriteCount(array.Owner);
            output.WriteCount(array.Next);
            output.WriteText(array.Key);
        });
        output.Put(document.Validity is not null);
        if (document.Validity is not { } validity) return;

        output.WriteList(validity.Faults, static (output, fault) =>
        {
            output.WriteCount(fault.Node);
            output.WriteText(fault.Reason);
        });
        output.WriteArray<int>(validity.Defaulted);
    }

    public static DocumentNotes TakeNotes(RecordReader record) => new()
    {
        Lines = new NodeLines(record.TakeArray<byte>()),
        EmptyArrays =
            record.TakeList(static (ref array) => new EmptyArray(array.TakeCount(), array.TakeCount(), array.TakeText())),
        Validity = record.Take<bool>() ? new Validity(record.TakeList(TakeFault), record.TakeArray<int>()) : null,
    };

    private static Fault TakeFault(ref RecordReader record) => new(record.TakeCount(), record.TakeText());

    private static IReadOnlyDictionary<TKey, int> DictionaryOf<TKey>(KeyValuePair<TKey, int>[] pairs)
        where TKey : notnull => pairs is [] ? ReadOnlyDictionary<TKey, int>.Empty : new Dictionary<TKey, int>(pairs);

    private static void WriteRule(ArrayBufferWriter<byte> output, LinkRule rule)
    {
        output.WriteCount((int)rule.Leniency);
        output.WriteText(rule.FirstChoice);
        output.WriteText(rule.FirstFragment);
    }

    private static LinkRule TakeRule(ref RecordReader record) =>
        ((Leniency)record.TakeCount(), record.TakeTextOrNull(), record.TakeTextOrNull()) switch
        {
            (Leniency.None, null, null) => LinkRule.Usual,
            var (leniency, choice, fragment) => new() { Leniency = leniency, FirstChoice = choice, FirstFragment = fragment },
        };

    private static void WriteAlias(ArrayBufferWriter<byte> output, Alias alias)
    {
        output.WriteText(alias.Name);
        output.Put(alias.Rank);
        output.WriteText(alias.Target);
        output.WriteText(alias.Fragment);
        output.WriteText(alias.Key);
        output.Put(alias.IsForOwnAnchors);
    }

    private static Alias TakeAlias(ref RecordReader record) => new(record.TakeText(), record.Take<int>())
    {
        Target = record.TakeTextOrNull(),
        Fragment = record.TakeTextOrNull(),
        Key = record.TakeTextOrNull(),
        IsForOwnAnchors = record.Take<bool>(),
    };
}
