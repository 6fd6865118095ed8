using System.Text.Json;
using System.Text.RegularExpressions;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Json;

/// <summary>Reads JSON, with comments and trailing commas, and JSON Lines.</summary>
internal sealed partial class JsonSource(ReadContext context, TextWindow window, bool isLines)
{
    private readonly DataTree _tree = new(context);
    private char[] _characters = new char[256];
    private long _line;
    private string? _firstRepeat;
    private long _repeatCount;

    public static Document Read(Utf8Stream text, ReadContext context, bool isLines)
    {
        using var window = new TextWindow(text);
        return new JsonSource(context, window, isLines).ReadAll();
    }

    private Document ReadAll()
    {
        var state = new JsonReaderState(new JsonReaderOptions
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
            AllowMultipleValues = isLines,
            MaxDepth = int.MaxValue,
        });
        if (isLines) _tree.StartArray();
        for (var consumed = 0; !window.IsFinal;)
        {
            window.Slide(consumed);
            var reader = new Utf8JsonReader(window.Span, window.IsFinal, state);
            ReadWindow(ref reader);
            (state, consumed) = (reader.CurrentState, (int)reader.BytesConsumed);
        }
        if (isLines) _tree.End();
        if (_repeatCount > 0) context.Warn(_firstRepeat + (_repeatCount > 1 ? $" ({_repeatCount:N0} repeats in all)" : ""));
        return _tree.Finish();
    }

    private void ReadWindow(ref Utf8JsonReader reader)
    {
        try
        {
            _line = window.PositionOf(0).Line;
            for (var counted = 0; reader.Read(); counted = (int)reader.TokenStartIndex)
            {
                _line += window.Span[counted..(int)reader.TokenStartIndex].Count((byte)'\n');
                _tree.MoveTo(_line);
                Add(ref reader);
            }
        }
        catch (JsonException error)
        {
            throw ProblemException.BadInput(Reword(error.Message), PositionOf(error));
        }
        catch (ProblemException problem)
        {
            throw problem.At(window.PositionOf((int)reader.TokenStartIndex));
        }
    }

    private void Add(ref Utf8JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject: _tree.StartObject(); break;
            case JsonTokenType.StartArray: _tree.StartArray(); break;
            case JsonTokenType.EndObject or JsonTokenType.EndArray: _tree.End(); break;
            case JsonTokenType.PropertyName: AddKey(_tree.KeyNamed(Unescape(ref reader))); break;
            case JsonTokenType.String when reader.ValueIsEscaped: _tree.AddScalar(NodeKind.String, Unescape(ref reader)); break;
            case JsonTokenType.String: _tree.AddScalar(NodeKind.String, reader.ValueSpan); break;
            case JsonTokenType.Number: _tree.AddScalar(NodeKind.Number, reader.ValueSpan); break;
            case JsonTokenType.Null: _tree.AddScalar(NodeKind.Null, reader.ValueSpan); break;
            case JsonTokenType.True or JsonTokenType.False: _tree.AddScalar(NodeKind.Boolean, reader.ValueSpan); break;
        }
    }

    private void AddKey(DataTree.Key key)
    {
        if (_tree.Has(key))
        {
            _firstRepeat ??= $"line {_line} repeats the key '{key.Name}', so only its last value counts";
            _repeatCount++;
        }
        _tree.AddKey(key);
    }

    private ReadOnlySpan<char> Unescape(ref Utf8JsonReader reader)
    {
        if (_characters.Length < reader.ValueSpan.Length) _characters = new char[reader.ValueSpan.Length];
        try
        {
            return _characters.AsSpan(0, reader.CopyString(_characters));
        }
        catch (InvalidOperationException)
        {
            throw ProblemException.BadInput(@"a \u escape in this string is half of a surrogate pair");
        }
    }

    // The library counts bytes along a line. Where the line's start is still in the window, count characters.
    private TextPosition PositionOf(JsonException error)
    {
        var (line, bytes) = ((error.LineNumber ?? 0) + 1, error.BytePositionInLine ?? 0);
        var start = window.PositionOf(0);
        if (line < start.Line || (line == start.Line && start.Column > 1)) return new TextPosition(line, bytes + 1);

        var offset = 0;
        for (var passed = start.Line; passed < line; passed++) offset += window.Span[offset..].IndexOf((byte)'\n') + 1;
        return window.PositionOf((int)Math.Min(window.Span.Length, offset + bytes));
    }

    public static string Reword(string message) => message switch
    {
        _ when message.Contains("does not contain any JSON tokens") => "there is no JSON value",
        _ when message.Contains("after a single JSON value") =>
            "text follows the JSON value; for one value on each line, use --format jsonl",
        _ when message.Contains("Expected depth to be zero") => "the JSON ends inside an object or array",
        ['\'', 'N' or 'I', '\'', ..] when message.Contains("invalid start of a value") =>
            "JSON has no NaN, Infinity or None, and text needs quotes; write null for a missing number",
        ['\'', '`', '\'', ..] when message.Contains("invalid start of a value") =>
            "a '`' starts no JSON value; remove the Markdown fence round it",
        _ => PositionSuffix().Replace(message, ""),
    };

    [GeneratedRegex(@" LineNumber: \d+ \| BytePositionInLine: \d+\.$")]
    private static partial Regex PositionSuffix();
}
