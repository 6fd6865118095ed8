using System.Globalization;
using System.Net.Http.Headers;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Formats.Crawls;

/// <summary>What a server answered for a URL at one time: a response, resource or revisit record.</summary>
/// <param name="Url">As links to it resolve.</param>
/// <param name="Date">When it was fetched, or the least value if the record does not say.</param>
internal sealed record Answer(string Url, DateTimeOffset Date)
{
    private const int NotModified = 304;

    /// <summary>Its name as a source.</summary>
    public string Name => NameOf(Url);

    /// <summary>Null for a revisit that has the status of its original.</summary>
    public int? Status { get; init; }

    /// <summary>The name that it redirects to, if it does.</summary>
    public string? Location { get; init; }

    /// <summary>Null for a redirect, for a revisit whose original is not known, and for what could not be decoded.</summary>
    public Spooled? Body { get; init; }

    /// <summary>Without one, the name or the content tells.</summary>
    public Format? Format { get; init; }

    public bool IsRevisit { get; init; }

    /// <summary>The keys that revisits may know it by, or for a revisit, those that may find its original, best first.</summary>
    public string[] Keys { get; init; } = [];

    public bool IsPage => Status is 200 or 203 && Body is not null;

    /// <summary>Whether it tells nothing of what is at its URL, so that an earlier answer still holds.</summary>
    public bool IsInconclusive => Status is null or < 200 or 204 or 206 or NotModified || Location == Name
        || (Status is 200 or 203 && Body is null);

    /// <param name="url">The record's target.</param>
    /// <param name="record">Its headers.</param>
    /// <param name="block">Its content.</param>
    /// <param name="keep">Stores a body.</param>
    /// <exception cref="InvalidDataException">It is no HTTP, or its body cannot be decoded.</exception>
    public static Answer Read(string url, Dictionary<string, string> record, Stream block, Func<Stream, Spooled> keep)
    {
        var kind = record["WARC-Type"];
        var (status, headers) = kind == "resource" ? (200, record) : ReadHead(block, mayBeAbsent: kind == "revisit");
        var answer = new Answer(Resolve(url, url), DateOf(record.GetValueOrDefault("WARC-Date")))
        {
            Status = status == NotModified ? null : status,
            IsRevisit = kind == "revisit" || status == NotModified,
        };
        if (status is >= 300 and < 400 and not NotModified && headers.TryGetValue("Location", out var location))
        {
            answer = answer with { Location = NameOf(Resolve(location, answer.Url)) };
        }
        answer = answer with { Keys = answer.KeysIn(record) };
        if (answer.IsRevisit || answer.Location is not null) return answer;

        // An error page is kept too, since a revisit that succeeded may have the same content.
        var type = MediaTypeHeaderValue.TryParse(headers.GetValueOrDefault("Content-Type"), out var parsed) ? parsed : null;
        var format = ResponseBody.FormatOf(type?.MediaType);
        using var body = format == Formats.Format.Bare ? Stream.Null : ResponseBody.Decoded(block, headers);
        return answer with { Body = keep(ResponseBody.InCharset(body, type?.CharSet)), Format = format };
    }

    /// <summary>A revisit with what it has in common with its original.</summary>
    public Answer Repeating(Answer original) => this with
    {
        Status = Status ?? original.Status,
        Location = Status is null ? original.Location : Location,
        Body = original.Body,
        Format = original.Format,
    };

    private static string Resolve(string reference, string from) =>
        new LinkResolver(from, root: "").Resolve(reference.Split('#')[0]);

    // A folder's page has the name that it would have as a file.
    private static string NameOf(string url) => url.EndsWith('/') && !url.Contains('?') ? url + "index.html" : url;

    private static DateTimeOffset DateOf(string? text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? date
            : DateTimeOffset.MinValue;

    // Interim heads, such as 100 Continue and 103 Early Hints, come before the real one in the same record.
    private static (int? Status, Dictionary<string, string> Headers) ReadHead(Stream block, bool mayBeAbsent)
    {
        (int? Status, Dictionary<string, string> Headers) head = (null, []);
        while (head.Status is null or (< 200 and not 101) && block.ReadLine() is { } line)
        {
            if (line == "") continue;
            var status = line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [['H', 'T', 'T', 'P', ..], var code, ..]
                && int.TryParse(code, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                    ? number
                    : throw new InvalidDataException();
            head = (status, block.ReadHeaders(mayEndEarly: mayBeAbsent || status is >= 300 and < 400));
        }
        return head.Status is null && !mayBeAbsent ? throw new InvalidDataException() : head;
    }

    private string[] KeysIn(Dictionary<string, string> record)
    {
        string? Header(string name) => record.GetValueOrDefault(name)?.Trim('<', '>');
        var digest = Header("WARC-Payload-Digest");
        if (!IsRevisit) return [.. new[] { Header("WARC-Record-ID"), $"{Url} {Date.UtcTicks}", digest, Url }.OfType<string>()];

        var url = Header("WARC-Refers-To-Target-URI") is { } other ? Resolve(other, Url) : null;
        var date = Header("WARC-Refers-To-Date");

        // The URL alone serves only if nothing says which of its versions is meant.
        var isUnchanged = Header("WARC-Profile")?.EndsWith("not-modified", StringComparison.Ordinal) ?? Status is null;
        string?[] keys =
        [
            Header("WARC-Refers-To"),
            date is null ? null : $"{url ?? Url} {DateOf(date).UtcTicks}",
            digest,
            isUnchanged || (date ?? digest) is null ? url ?? Url : null,
        ];
        return [.. keys.OfType<string>()];
    }
}
