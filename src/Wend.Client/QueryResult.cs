using System.Text.Json;
using System.Text.Json.Serialization;
using Wend.Client.Http;

namespace Wend.Client;

/// <summary>What a query took.</summary>
/// <param name="Ms">Milliseconds from parsing the query to its last row.</param>
/// <param name="Strategy">The strategy that was used.</param>
/// <param name="Rounds">How often the coordinator waited for the sites in order to search.</param>
/// <param name="Messages">Requests to sites, and their replies.</param>
/// <param name="Bytes">The data in those messages.</param>
/// <param name="Visited">The nodes visited, each once for every state of the automaton that it was visited in.</param>
public sealed record QueryStats(double Ms, QueryStrategy Strategy, long Rounds, long Messages, long Bytes, long Visited)
{
    /// <summary>The data that went straight from site to site, and so is not counted in <see cref="Bytes"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public long PeerBytes { get; init; }
}

/// <summary>What is known once an answer is whole.</summary>
/// <param name="Version">The version of the database that the query read.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Stats">What the query took.</param>
public sealed record QuerySummary(long Version, long Count, QueryStats Stats)
{
    /// <summary>Remarks, such as that a start or a label occurs nowhere in the data.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// With <see cref="Query.Analyse"/>, a line for people on each part of the query: how it ran, and its sizes.
    /// </summary>
    public IReadOnlyList<string>? Analysis { get; init; }

    /// <summary>For a check of links, how many it met.</summary>
    public LinkCounts? Links { get; init; }
}

/// <summary>The links that a check met.</summary>
/// <param name="Judged">Those that it found whole or broken.</param>
/// <param name="NotJudged">Those of which it cannot know, such as links to other hosts or to files that were not read.</param>
public sealed record LinkCounts(long Judged, long NotJudged)
{
    /// <summary>The documents whose links it knows.</summary>
    public long FilesRead { get; init; }

    /// <summary>The documents of which only the name is kept, as they are of no known format or do not parse.</summary>
    public long FilesNotJudged { get; init; }
}

/// <summary>Some rows as JSON. The last page of a whole answer, and no other, has the summary.</summary>
internal sealed record RowPage(IReadOnlyList<ReadOnlyMemory<byte>> Rows, QuerySummary? Summary = null)
{
    /// <summary>The version that the rows are of, which is known before the summary only where the database runs.</summary>
    public long Version { get; init; }

    public static RowPage Of<T>(IEnumerable<T> items) =>
        new([.. items.Select(item => (ReadOnlyMemory<byte>)JsonSerializer.SerializeToUtf8Bytes(item, Wire.Json))]);
}

/// <summary>
/// The answer to a query. The query runs as its rows are read, and stops when the reader does.
/// If the answer cannot be finished, reading throws a <see cref="WendException"/>.
/// </summary>
public sealed class QueryResult : IAsyncEnumerable<Row>
{
    private QuerySummary? _summary;

    internal QueryResult(IAsyncEnumerable<RowPage> pages) => Pages = pages;

    /// <summary>The version, count and statistics.</summary>
    /// <exception cref="InvalidOperationException">The rows have not been read to their end.</exception>
    public QuerySummary Summary => _summary ?? throw new InvalidOperationException("The summary comes after the last row.");

    internal IAsyncEnumerable<RowPage> Pages { get; }

    /// <summary>Runs the query to its end, passing over any rows.</summary>
    /// <param name="cancellationToken">Stops the query.</param>
    public async Task<QuerySummary> CompleteAsync(CancellationToken cancellationToken = default)
    {
        await foreach (var page in Pages.WithCancellation(cancellationToken).ConfigureAwait(false)) _summary = page.Summary;
        return Summary;
    }

    /// <inheritdoc/>
    public async IAsyncEnumerator<Row> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        await foreach (var page in Pages.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            foreach (var row in page.Rows) yield return new Row(row);
            _summary = page.Summary;
        }
    }
}
