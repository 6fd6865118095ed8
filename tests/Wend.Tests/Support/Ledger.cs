using Wend.Client;

namespace Wend.Tests.Support;

/// <summary>Writers that each keep replacing their own sources, spread over the sites, with the number of the write.</summary>
internal sealed class Ledger(int writerCount = 4)
{
    private const int DocumentsEach = 6;

    private readonly int[] _acknowledged = new int[writerCount];
    private readonly int[] _attempted = new int[writerCount];
    private int _failureCount;

    public int FailureCount => _failureCount;

    /// <summary>Ends the writing without cancelling the writes under way.</summary>
    public bool IsClosed { get; set; }

    public int AcknowledgedCount => _acknowledged.Sum();

    /// <summary>Writes until told to stop, carrying on past failures.</summary>
    public Task WriteAsync(Func<IWendDatabase> database, CancellationToken stop) =>
        Task.WhenAll(Enumerable.Range(0, writerCount).Select(async writer =>
        {
            while (!stop.IsCancellationRequested && !IsClosed)
            {
                var number = _attempted[writer] = _acknowledged[writer] + 1;
                var batch = new WriteBatch
                {
                    Put =
                    [
                        .. Enumerable.Range(0, DocumentsEach).Select(part => SourcePut.OfText(
                            $"{writer}/{part}.json",
                            $$"""{"w{{writer}}": {{number}}, "$ref": "{{(part + 1) % DocumentsEach}}.json"}""")),
                        SourcePut.OfText($"{writer}/g.edges", $"w{writer}-{number},w{writer},{number}"),
                    ],
                };
                try
                {
                    await database().WriteAsync(batch, new WriteConditions { IdempotencyKey = $"{writer}-{number}" }, stop);
                    _acknowledged[writer] = number;
                }
                catch (Exception error)
                    when (error is WendException { Error: WendError.Unavailable } or OperationCanceledException)
                {
                    Interlocked.Increment(ref _failureCount);
                    TestContext.Current.TestOutputHelper?.WriteLine(error.Message);
                    await Task.Delay(20, CancellationToken.None);
                }
            }
        }));

    /// <summary>
    /// Checks that each writer's sources are all of one write, which is no older than its last acknowledged one.
    /// </summary>
    public async Task CheckAsync(IWendDatabase database)
    {
        for (var writer = 0; writer < writerCount; writer++)
        {
            var acknowledged = Volatile.Read(ref _acknowledged[writer]);
            var numbers = await database.AskAsync($"($ref->)?.w{writer}");
            if (acknowledged == 0 && numbers.Length == 0) continue;
            Assert.Equal(DocumentsEach + 1, numbers.Length);
            Assert.InRange(
                int.Parse(Assert.Single(numbers.Distinct()), System.Globalization.CultureInfo.InvariantCulture),
                acknowledged,
                Volatile.Read(ref _attempted[writer]));
        }
    }
}
