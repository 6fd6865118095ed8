using System.Buffers;
using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Files;

/// <summary>
/// Makes each record of a file a file of its own, in JSON, and named by one of its members. The file stands for their folder.
/// A record then keeps its name, and its nodes their ids, whatever happens around it.
/// </summary>
/// <param name="key">The member: a name, or else names with full stops between them.</param>
/// <param name="options">How to read the files.</param>
/// <param name="writeJson">Copies a node and all below it.</param>
internal sealed class RecordSplitter(string key, ReadOptions options, Action<Document, int, IBufferWriter<byte>> writeJson)
{
    /// <summary>Whether a bad file or record is only warned of.</summary>
    public bool SkipsInvalid { get; init; }

    private string Key => key;

    private bool HasEncoding => options.Encoding is not null;

    private Action<Document, int, IBufferWriter<byte>> WriteJson => writeJson;

    /// <summary>Null if it is not a file of records. Its parts are kept in the spool.</summary>
    /// <exception cref="ProblemException">It does not parse, or a record has no key of its own.</exception>
    public List<SourceFile>? Split(SourceFile file, Spool spool, Action<string> warn)
    {
        var fileOptions = file.Format is null ? options : options with { Format = file.Format };
        var format = SourceReader.FormatByName(file.Origin, fileOptions);
        var isTable = format is Format.Jsonl or Format.Csv or Format.Tsv;
        var mayBeData = format is Format.Json or Format.Yaml || (format is null && file.IsPipe && file.Content is not null);
        if (!isTable && !mayBeData) return null;

        var records = new Records(this, file, spool, warn);
        List<string> remarks = [];
        using var bytes = file.Open();
        var (_, content) = SourceReader.Read(bytes, file.Origin, fileOptions with { OnItems = records.AddItems }, remarks.Add);
        if (content is not Document { Model: DocumentModel.Data } rest) return null;

        // A stream of YAML documents is still one when only one is left.
        var isSoleRecord = format == Format.Yaml && rest.KindOf(0) == NodeKind.Object && KeyOf(rest, 0) is not null;
        if (isSoleRecord) records.Add(rest, 0);
        else if (rest.KindOf(0) == NodeKind.Array) records.AddItems(rest);
        else return null;
        if (records.FirstFault is { } fault) throw ProblemException.BadInput(fault);
        remarks.ForEach(warn);
        return records.Files;
    }

    private static int? OnlyChild(Document document, int parent, string name) =>
        document.Children.Named(parent, name) is [var only] && !document.IsKeyedItem(only) ? only : null;

    private string? KeyOf(Document document, int record)
    {
        int? Below(int? parent, string name) => parent is { } known ? OnlyChild(document, known, name) : null;
        var member = OnlyChild(document, record, key) ?? key.Split('.').Aggregate((int?)record, Below);
        return member is { } node && document.KindOf(node) is NodeKind.String or NodeKind.Number or NodeKind.Boolean
            ? Encoding.UTF8.GetString(document.OwnText(node))
            : null;
    }

    private sealed class Records(RecordSplitter splitter, SourceFile file, Spool spool, Action<string> warn)
    {
        private readonly Dictionary<string, long> _lines = [];
        private readonly ArrayBufferWriter<byte> _json = new();

        public List<SourceFile> Files { get; } = [];

        /// <summary>It is not thrown through the reader, which would add its own position.</summary>
        public string? FirstFault { get; private set; }

        public void AddItems(Document batch)
        {
            // Two lines of dashes in a row make an empty YAML document.
            for (var item = 1; item < batch.Count; item = batch.Ends[item])
            {
                if (batch.KindOf(item) != NodeKind.Null) Add(batch, item);
            }
        }

        public void Add(Document batch, int record)
        {
            var (name, line) = (splitter.KeyOf(batch, record), batch.Lines.LineOf(record));
            if (FaultOf(name, line) is { } fault)
            {
                var message = $"{file.Origin.Name}:{line}: this record {fault}{(name is null ? HintFor(batch, record) : "")}";
                if (splitter.SkipsInvalid) warn($"skipped {message}");
                else FirstFault ??= message;
                return;
            }

            // A mark keeps the encoding that was given for the file from being applied to the copy.
            _json.ResetWrittenCount();
            if (splitter.HasEncoding) _json.Write(Encoding.UTF8.Preamble);
            splitter.WriteJson(batch, record, _json);
            _json.Write("\n"u8);
            var kept = spool.Add(_json.WrittenSpan);
            var origin = new SourceOrigin($"{file.Origin.Name}/{name}") { MarkedRoot = file.Origin.MarkedRoot };
            Files.Add(new SourceFile(file.Path, kept.Length, file.Written, origin) { Content = kept.Open, Format = Format.Json });
        }

        private string HintFor(Document batch, int record)
        {
            for (var member = record + 1; member < batch.Ends[record]; member = batch.Ends[member])
            {
                var label = batch.LabelOf(member).Written;
                var isNear = label != splitter.Key && label.Trim().Equals(splitter.Key, StringComparison.OrdinalIgnoreCase);
                if (isNear) return $"; did you mean '{label}'?";
            }
            return "";
        }

        private string? FaultOf(string? name, long line)
        {
            if (name is null) return $"has no single text or number under '{splitter.Key}', which --key names";
            if (name == "" || name.Contains('\0') || name.Split('/').Any(step => step is "." or ".."))
            {
                return $"has the key '{name.Replace("\0", "")}', which cannot be part of a name";
            }
            return _lines.TryAdd(name, line) ? null : $"has the key '{name}', as the one on line {_lines[name]} has";
        }
    }
}
