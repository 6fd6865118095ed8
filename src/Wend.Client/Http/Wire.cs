using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wend.Client.Http;

/// <summary>The body of <c>POST /v1/query</c>.</summary>
internal sealed record QueryBody(string Query)
{
    public QueryLanguage? Lang { get; init; }

    public Dictionary<string, JsonElement>? Params { get; init; }

    public string[]? From { get; init; }

    public Dictionary<string, string>? Prefixes { get; init; }

    public string? Schema { get; init; }

    public bool? Pairs { get; init; }

    public bool? Witness { get; init; }

    public bool? Edges { get; init; }

    public bool? Fragments { get; init; }

    public string? Find { get; init; }

    public int? Within { get; init; }

    public SearchBy? By { get; init; }

    public bool? Why { get; init; }

    public QueryObjects? Objects { get; init; }

    public bool? Analyse { get; init; }

    public bool? Advise { get; init; }

    public QueryOptimisation[]? Without { get; init; }

    public bool? Count { get; init; }

    public long? Limit { get; init; }

    public long? Offset { get; init; }

    /// <summary>A version's number, or a time.</summary>
    public JsonElement? At { get; init; }

    /// <summary>A version's number, or a time.</summary>
    public JsonElement? Since { get; init; }

    /// <summary>In seconds.</summary>
    public double? Timeout { get; init; }

    public QueryStrategy? Strategy { get; init; }

    /// <summary>The members that no query has.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? Unknown { get; set; }

    public static QueryBody Of(Query query) => new(query.Text)
    {
        Lang = query.Language,
        Params = query.Parameters.ToDictionary(parameter => parameter.Key, Wire.JsonOf),
        From = [.. query.From],
        Prefixes = query.Prefixes.ToDictionary(),
        Schema = query.Schema,
        Pairs = query.Pairs,
        Witness = query.Witness,
        Edges = query.Edges ? true : null,
        Fragments = query.Fragments ? true : null,
        Find = query.Find,
        Within = query.Within,
        By = query.By == SearchBy.Nodes ? null : query.By,
        Why = query.Why ? true : null,
        Objects = query.Objects == QueryObjects.Nested ? null : query.Objects,
        Analyse = query.Analyse ? true : null,
        Advise = query.Advise ? true : null,
        Without = query.Without.Count > 0 ? [.. query.Without] : null,
        Count = query.Count,
        Limit = query.Limit,
        Offset = query.Offset == 0 ? null : query.Offset,
        At = JsonOf(query.At),
        Since = JsonOf(query.Since),
        Timeout = query.Timeout?.TotalSeconds,
        Strategy = query.Strategy,
    };

    public Query ToQuery() => new(Query)
    {
        Language = Lang ?? QueryLanguage.Auto,
        Parameters = (Params ?? []).ToDictionary(parameter => parameter.Key, object (parameter) => parameter.Value),
        From = Wire.NoNulls(From, "from"),
        Prefixes = Wire.NoNulls(Prefixes, "prefixes"),
        Schema = Schema,
        Pairs = Pairs ?? false,
        Witness = Witness ?? false,
        Edges = Edges ?? false,
        Fragments = Fragments ?? false,
        Find = Find,
        Within = Within,
        By = By ?? SearchBy.Nodes,
        Why = Why ?? false,
        Objects = Objects ?? QueryObjects.Nested,
        Analyse = Analyse ?? false,
        Advise = Advise ?? false,
        Without = Without ?? [],
        Count = Count ?? false,
        Limit = Limit,
        Offset = Offset ?? 0,
        At = VersionIn(At),
        Since = VersionIn(Since),
        Timeout = Timeout is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, int.MaxValue / 1000)) : null,
        Strategy = Strategy ?? QueryStrategy.Auto,
    };

    private static JsonElement? JsonOf(VersionOrTime? version) =>
        version is null ? null : JsonSerializer.SerializeToElement($"{version}");

    private static VersionOrTime? VersionIn(JsonElement? json) => json is { } given ? VersionOrTime.Parse($"{given}") : null;
}

/// <summary>A source in <c>POST /v1/batch</c>. In a multipart request it has no content, and takes the next part.</summary>
internal sealed record PutBody(
    string Name,
    string? Content = null,
    string? Format = null,
    string? Root = null,
    string? Tag = null,
    bool? MayBeBare = null,
    bool? IsText = null);

/// <summary>The body of <c>POST /v1/batch</c>.</summary>
/// <remarks>A misspelt member would otherwise commit a batch without it.</remarks>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record BatchBody
{
    public PutBody[]? Put { get; init; }

    public string[]? Delete { get; init; }

    public bool? DeleteMustExist { get; init; }

    public long? IfUnchangedSince { get; init; }

    public bool? IfAbsent { get; init; }

    public string? Encoding { get; init; }

    public string[]? Links { get; init; }

    public string[]? Idrefs { get; init; }

    public string[]? Ids { get; init; }

    public string[]? Unread { get; init; }

    public bool? StrictLinks { get; init; }

    public string[]? LinksAt { get; init; }

    public string[]? Indexes { get; init; }

    /// <summary>In Base64.</summary>
    public Dictionary<string, byte[]>? Dtds { get; init; }

    public Dictionary<string, string>? Redirects { get; init; }

    public bool? SkipInvalid { get; init; }

    /// <summary>In ISO 8601.</summary>
    public string? Time { get; init; }
}

/// <summary>The body and the answer of <c>PUT /v1/history</c>.</summary>
/// <param name="Keep"><c>all</c>, <c>none</c>, or a length such as <c>90d</c>.</param>
internal sealed record HistoryBody(string Keep);

internal sealed record WriteBody(long Version, string[]? Warnings = null, string[]? Skipped = null)
{
    public static WriteBody Of(WriteResult result) =>
        new(
            result.Version,
            result.Warnings.Count > 0 ? [.. result.Warnings] : null,
            result.Skipped.Count > 0 ? [.. result.Skipped] : null);

    public WriteResult ToResult() => new(Version) { Warnings = Warnings ?? [], Skipped = Skipped ?? [] };
}

/// <summary>The answer of <c>DELETE /v1/queries/{id}</c>.</summary>
internal sealed record CancelBody(string Cancelled);

/// <summary>An RFC 9457 problem document, which is also what a row stream's <c>error</c> holds.</summary>
internal sealed record ProblemBody(string? Title = null, int? Status = null, string? Detail = null, WendError? Kind = null);

/// <summary>The last line of a row stream.</summary>
internal sealed record LastLine(QuerySummary? End = null, ProblemBody? Error = null);

/// <summary>What the client and the server agree on.</summary>
internal static class Wire
{
    public const string IdempotencyKey = "Idempotency-Key";
    public const string IfDatabaseVersion = "Wend-If-Version";
    public const string Source = "Wend-Source";

    /// <summary>
    /// A text that is not in the backup. If that fails midway, the body ends in this text and a problem document.
    /// </summary>
    public const string FailureMark = "Wend-Failure-Mark";

    /// <summary>Repeats <c>Content-Length</c>, which a proxy may drop.</summary>
    public const string Length = "Wend-Length";

    /// <summary>The server-sent event that ends a subscription, with a problem document that says why.</summary>
    public const string EndEvent = "end";

    public static JsonSerializerOptions Json { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static ReadOnlySpan<byte> RowStart => "{\"row\":"u8;

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.RespectNullableAnnotations = true;
        options.RespectRequiredConstructorParameters = true;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        return options;
    }

    public static JsonElement JsonOf(KeyValuePair<string, object> parameter)
    {
        static bool IsSingle(JsonElement value) =>
            value.ValueKind is JsonValueKind.String or JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False;

        try
        {
            var json = JsonSerializer.SerializeToElement(parameter.Value);
            if (json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().All(IsSingle) : IsSingle(json)) return json;
        }
        catch (ArgumentException)
        {
            // JSON has no NaN or infinity.
        }
        throw new WendException(
            WendError.BadInput, $"the parameter '{parameter.Key}' must be a string, a number, a boolean, or a list of those");
    }

    /// <summary>The serializer checks members for null, but not the items of lists.</summary>
    public static T[] NoNulls<T>(T[]? items, string member) =>
        items is not null && Array.Exists(items, item => item is null) ? throw NullIn(member) : items ?? [];

    public static Dictionary<string, T> NoNulls<T>(Dictionary<string, T>? items, string member) =>
        items is not null && items.Values.Any(item => item is null) ? throw NullIn(member) : items ?? [];

    private static WendException NullIn(string member) => new(WendError.BadInput, $"'{member}' cannot hold null");
}
