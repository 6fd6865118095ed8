using System.Globalization;
using Wend.Formats.Files;
using Wend.Formats.Text;

namespace Wend.Formats.Crawls;

/// <summary>Joins the records that a crawler cut into continuations, whose files may be given in any order.</summary>
internal sealed class Segments
{
    private readonly Dictionary<string, SortedDictionary<int, (Dictionary<string, string> Record, Spooled Block)>> _byOrigin = [];

    /// <summary>Each cut record, with its whole block, or with none if a segment is missing.</summary>
    public IEnumerable<(Dictionary<string, string> Record, Stream? Block)> Joined =>
        from parts in _byOrigin.Values
        let last = parts.Last()
        let isWhole = parts.Keys.First() == 1 && last.Key == parts.Count
            && last.Value.Record.ContainsKey("WARC-Segment-Total-Length")
        let blocks = parts.Values.Select(part => part.Block)
        select (parts.Values.First().Record, isWhole ? new BlockStream(BytesOf(blocks)) : (Stream?)null);

    /// <summary>Null unless the record is a segment.</summary>
    public static int? NumberOf(Dictionary<string, string> record) =>
        int.TryParse(record.GetValueOrDefault("WARC-Segment-Number"), CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    public void Add(int number, Dictionary<string, string> record, Spooled block)
    {
        var origin = record.GetValueOrDefault(number == 1 ? "WARC-Record-ID" : "WARC-Segment-Origin-ID", "").Trim('<', '>');
        _byOrigin.TryAdd(origin, []);
        _byOrigin[origin][number] = (record, block);
    }

    private static IEnumerable<ReadOnlyMemory<byte>> BytesOf(IEnumerable<Spooled> blocks)
    {
        var buffer = new byte[16 << 10];
        foreach (var block in blocks)
        {
            using var bytes = block.Open();
            for (int count; (count = bytes.Read(buffer)) > 0;) yield return buffer.AsMemory(0, count);
        }
    }
}
