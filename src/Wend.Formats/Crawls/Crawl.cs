using System.Globalization;
using Wend.Formats.Files;

namespace Wend.Formats.Crawls;

/// <summary>
/// The answers in the WARC files of one load. They are first only collected, since a revisit may come before its original and a
/// later answer in an earlier file. <see cref="Finish"/> then picks one for each name.
/// </summary>
/// <param name="name">That of its first file.</param>
/// <param name="keep">Stores a body.</param>
/// <param name="wants">Tells whether to take a URL, which it gets without its scheme.</param>
/// <param name="warn">Hears of what is left out.</param>
internal sealed class Crawl(string name, Func<Stream, Spooled> keep, Func<string, bool> wants, Action<string> warn)
{
    private readonly List<Answer> _answers = [];
    private readonly Segments _segments = new();
    private readonly LeftOut _leftOut = new();
    private int _fileCount;

    public string Name => _fileCount > 1 ? $"{name} and the rest of the crawl" : name;

    public void Read(Stream unpacked)
    {
        _fileCount++;
        var bytes = new BufferedStream(unpacked, 1 << 16);
        while (bytes.ReadLine() is { } line)
        {
            if (line == "") continue;
            var record = line.StartsWith("WARC/", StringComparison.Ordinal)
                ? bytes.ReadHeaders()
                : throw new InvalidDataException();
            var declared = record.GetValueOrDefault("Content-Length");
            var block = long.TryParse(declared, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
                ? new Exactly(bytes, length)
                : throw new InvalidDataException();
            AddRecord(record, block);
            block.CopyTo(Stream.Null, bufferSize: 4096);
        }
    }

    /// <summary>The pages and redirects, one for each name.</summary>
    public List<Answer> Finish()
    {
        foreach (var (record, block) in _segments.Joined)
        {
            if (block is null) _leftOut.Add("with a segment missing", UrlOf(record));
            else AddAnswer(record, block);
        }

        // The sort is stable, so of two answers with one date the later in the file is the later.
        var byUrl = WithOriginals([.. _answers.OrderBy(answer => answer.Date)]).GroupBy(answer => answer.Url);
        var standing = byUrl.Select(Latest).OfType<Answer>().OrderBy(answer => answer.Date);
        List<Answer> chosen = [.. standing.GroupBy(answer => answer.Name).Select(OneForName)];
        if (_leftOut.Summary is { } summary) warn($"{Name}: {summary}");
        return chosen;
    }

    private static string UrlOf(Dictionary<string, string> record) =>
        record.GetValueOrDefault("WARC-Target-URI", "").Trim('<', '>');

    private static IEnumerable<Answer> WithOriginals(Answer[] byDate)
    {
        Dictionary<string, Answer> originals = [];
        foreach (var answer in byDate.Where(answer => !answer.IsRevisit && answer.Status != 206))
        {
            // A redirect has no body here, so it must not displace a page that has its digest.
            foreach (var key in answer.Keys.Where(key => answer.Body is not null || !originals.ContainsKey(key)))
            {
                originals[key] = answer;
            }
        }
        Answer? OriginalOf(Answer revisit) => revisit.Keys.Select(originals.GetValueOrDefault).OfType<Answer>().FirstOrDefault();
        return byDate.Select(answer => answer.IsRevisit && OriginalOf(answer) is { } found ? answer.Repeating(found) : answer);
    }

    private static bool IsSource(Answer answer) => answer.IsPage || answer.Location is not null;

    private static bool AreAlike(Answer one, Answer other) =>
        one.Location == other.Location && one.Body?.Length == other.Body?.Length && one.Status == other.Status;

    private void AddRecord(Dictionary<string, string> record, Stream block)
    {
        var (kind, url) = (record.GetValueOrDefault("WARC-Type"), UrlOf(record));
        if (kind is not ("response" or "resource" or "revisit" or "continuation")) return;
        if (url.Split("://", 2) is not [var scheme, var rest] || scheme.ToLowerInvariant() is not ("http" or "https"))
        {
            // A crawler's own logs and look-ups are no part of the site.
            if (url.Split(':')[0] is not ("" or "dns" or "metadata" or "urn")) _leftOut.Add("not of HTTP", url);
            return;
        }
        if (!wants(rest)) return;
        if (Segments.NumberOf(record) is { } number) _segments.Add(number, record, keep(block));
        else AddAnswer(record, block);
    }

    // A server's bad answer is no damage to the crawl. If the file itself is cut short, reading on will show that.
    private void AddAnswer(Dictionary<string, string> record, Stream block)
    {
        try
        {
            var answer = Answer.Read(UrlOf(record), record, block, keep);
            _answers.Add(answer);
            var isTruncated = answer.IsPage && record.ContainsKey("WARC-Truncated");
            if (isTruncated) warn($"{answer.Name}: the crawler kept only its beginning");
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or InvalidOperationException)
        {
            _leftOut.Add("cut short or not decodable", UrlOf(record));
        }
    }

    /// <summary>Null if the last word on that URL is that there is nothing.</summary>
    private Answer? Latest(IEnumerable<Answer> ofOneUrl)
    {
        var latest = ofOneUrl.LastOrDefault(answer => !answer.IsInconclusive) ?? ofOneUrl.Last();
        foreach (var answer in ofOneUrl)
        {
            if (IsSource(answer) && ReferenceEquals(answer, latest)) continue;
            _leftOut.Add(
                answer switch
                {
                    _ when IsSource(answer) => "replaced by another answer",
                    { IsRevisit: true, Status: null or 200 or 203 } => "revisiting what is not in the crawl",
                    _ => $"with status {answer.Status}",
                },
                answer.Url);
        }
        return IsSource(latest) ? latest : null;
    }

    // A folder's URL and its index.html have one name, and the one often redirects to the other.
    private Answer OneForName(IEnumerable<Answer> answers)
    {
        var chosen = answers.LastOrDefault(answer => answer.IsPage)
            ?? answers.LastOrDefault(answer => !answer.IsInconclusive) ?? answers.Last();
        foreach (var other in answers.Where(other => !AreAlike(other, chosen) && other.Location != chosen.Name))
        {
            _leftOut.Add("replaced by another answer", other.Url);
        }
        return chosen;
    }
}
