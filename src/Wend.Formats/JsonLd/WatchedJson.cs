using System.Runtime.CompilerServices;
using System.Text.Json;
using Newtonsoft.Json.Linq;
using Wend.Formats.Json;
using Wend.Graph;

namespace Wend.Formats.JsonLd;

/// <summary>
/// JSON as the JSON-LD processor takes it. The processor cannot be stopped, but it asks each value for its type as it goes. So
/// these values answer only after a look at the file's account and at the stack.
/// </summary>
internal static class WatchedJson
{
    /// <summary>The processor recurses on nesting, so it gets less depth than the nesting limit may give.</summary>
    private const int Deepest = 200;

    public static JToken Parse(string text, Limits limits)
    {
        var options = new JsonDocumentOptions
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
            MaxDepth = (int)Math.Min(Deepest, limits[Limit.Nesting]),
        };
        try
        {
            using var document = JsonDocument.Parse(text, options);
            return Convert(document.RootElement);
        }
        catch (JsonException error)
        {
            var at = new TextPosition((error.LineNumber ?? 0) + 1, (error.BytePositionInLine ?? 0) + 1);
            throw ProblemException.BadInput(JsonSource.Reword(error.Message), at);
        }
        catch (InvalidOperationException)
        {
            throw ProblemException.BadInput(@"a \u escape is half of a surrogate pair");
        }
    }

    private static JToken Convert(JsonElement element)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var members = new WatchedObject();
                foreach (var member in element.EnumerateObject()) members[member.Name] = Convert(member.Value);
                return members;
            case JsonValueKind.Array: return new JArray(element.EnumerateArray().Select(Convert));
            case JsonValueKind.String: return new WatchedValue(element.GetString());
            case JsonValueKind.Number when element.TryGetInt64(out var whole): return new WatchedValue(whole);
            case JsonValueKind.Number: return new WatchedValue(element.GetDouble());
            case JsonValueKind.Null: return new WatchedValue(null);
            default: return new WatchedValue(element.GetBoolean());
        }
    }

    private static JTokenType AfterAudit(JTokenType type)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new ProblemException(ProblemKind.OverLimit, "its terms or values are nested too deeply");
        }
        Expansion.Current.Audit();
        return type;
    }

    private sealed class WatchedObject : JObject
    {
        public override JTokenType Type => AfterAudit(base.Type);
    }

    private sealed class WatchedValue(object? value) : JValue(value)
    {
        public override JTokenType Type => AfterAudit(base.Type);
    }
}
