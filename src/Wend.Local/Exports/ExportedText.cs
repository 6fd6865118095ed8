using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Wend.Engine.Dataflow.Objects;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Rules;

namespace Wend.Local.Exports;

/// <summary>
/// An exported document, as the text of a file. It is JSON, unless an object is inside itself, which only ssd can say.
/// </summary>
internal sealed record ExportedText(string Name, byte[] Text, bool IsSsd)
{
    /// <param name="row">Of <see cref="RuleSet.ParseExports"/>, with its shared objects numbered.</param>
    /// <param name="budget">Bounds the text, in which those are written out each time.</param>
    public static ExportedText Of(ReadOnlyMemory<byte> row, QueryBudget budget)
    {
        var parsed = JsonElement.Parse(row.Span, new JsonDocumentOptions { MaxDepth = int.MaxValue });
        var (name, content) = (parsed.GetProperty("name").GetString()!, parsed.GetProperty("content"));
        var json = new JsonWriter(budget);
        return json.TryWrite(content)
            ? new(name, json.Output.WrittenSpan.ToArray(), IsSsd: false)
            : new(name, Encoding.UTF8.GetBytes(SsdText.Of(content)), IsSsd: true);
    }

    public SourceChange Read(Limits limits)
    {
        var options = new ReadOptions { Format = IsSsd ? Format.Ssd : Format.Json, Limits = limits };
        var (format, content) = SourceReader.Read(new MemoryStream(Text), new SourceOrigin(Name), options, warn: _ => { });
        return new SourceChange(Name, content, new SourceEntry(FormatNames.NameOf(format), Text.Length));
    }

    /// <summary>Writes each reference as its object, and the members in <c>#content</c> as members like any other.</summary>
    private sealed class JsonWriter(QueryBudget budget)
    {
        // An object is here once it has been written, so a reference to one that is not leads round a cycle.
        private readonly Dictionary<string, JsonElement> _written = [];

        public ArrayBufferWriter<byte> Output { get; } = new();

        /// <summary>False if it has a cycle.</summary>
        public bool TryWrite(JsonElement value)
        {
            budget.CheckRoom(8L * Output.WrittenCount);
            if (SsdText.OidIn(value, PieceWriter.ReferenceLabel) is { } reference)
            {
                return _written.TryGetValue(reference, out var shared) && TryWrite(shared);
            }

            var isWritten = true;
            void Write(JsonElement part) => isWritten = isWritten && TryWrite(part);
            switch (value.ValueKind)
            {
                case JsonValueKind.Object: Output.WriteObject(MembersOf(value, Write)); break;
                case JsonValueKind.Array: Output.WriteList(value.EnumerateArray(), Write); break;
                default: Output.Write(JsonMarshal.GetRawUtf8Value(value)); break;
            }
            if (SsdText.OidIn(value, PieceWriter.OidLabel) is { } oid) _written[oid] = value;
            return isWritten;
        }

        private IEnumerable<(string Label, Action Write)> MembersOf(JsonElement value, Action<JsonElement> write) =>
            value.TryGetProperty("#content", out _)
                ? SsdText.EdgesOf(value).GroupBy(edge => edge.Label, edge => edge.Value).Select(same =>
                    (same.Key, same.Count() == 1 ? () => write(same.First()) : (Action)(() => Output.WriteList(same, write))))
                : value.EnumerateObject().Where(member => member.Name != PieceWriter.OidLabel)
                    .Select(member => (member.Name, (Action)(() => write(member.Value))));
    }
}
