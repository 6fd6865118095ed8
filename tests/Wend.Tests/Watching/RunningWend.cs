using System.Collections.Concurrent;
using System.IO.Pipelines;
using Wend.Cli;

namespace Wend.Tests.Watching;

/// <summary>A command that runs in this process until it is disposed, with what it has printed so far.</summary>
internal sealed class RunningWend : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentQueue<string> _output = [];
    private readonly ConcurrentQueue<string> _errors = [];
    private readonly Task<int> _running;

    public RunningWend(params string[] arguments)
    {
        var errors = TextWriter.Synchronized(Terminal.TextOver(LinesInto(_errors)));
        var terminal = new Terminal(LinesInto(_output), errors, _ => null);
        _running = Task.Run(() => WendCommand.RunAsync(arguments, terminal, _stop.Token));
    }

    /// <summary>What it must end with.</summary>
    public int Status { get; init; } = ExitStatus.Interrupted;

    public Task Ending => _running;

    public string[] Output => [.. _output];

    public string Errors => string.Join('\n', _errors);

    /// <summary>What the <c>+</c> and <c>-</c> lines come to, in order.</summary>
    public string[] Rows =>
        [.. _output.GroupBy(line => line[2..]).Where(row => row.Last()[0] == '+').Select(row => row.Key).Order()];

    /// <summary>Waits until the rows are those that another command prints, and returns them.</summary>
    public async Task<string[]> AgreeWithAsync(params string[] arguments)
    {
        var fresh = await WendRun.OfAsync(arguments);
        Assert.True(fresh.Status <= ExitStatus.Violations, fresh.Errors);
        string[] rows = [.. fresh.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order()];
        await UntilAsync(
            () => Rows.SequenceEqual(rows), () => $"lacks {Listed(rows.Except(Rows))}, has {Listed(Rows.Except(rows))}");
        return rows;
    }

    public Task WarnsAsync(string remark) => UntilAsync(() => Errors.Contains(remark), () => $"no warning has '{remark}'");

    public Task PrintsAsync(string line) => UntilAsync(() => Output.Contains(line), () => $"'{line}' is not in {Listed(Output)}");

    public async Task UntilAsync(Func<bool> holds, Func<string> complaint)
    {
        Task waiting = DatabaseShorthand.EventuallyAsync(() => Task.FromResult(holds() || _running.IsCompleted));
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        Assert.True(waiting.IsCompletedSuccessfully && !_running.IsCompleted, $"{complaint()}\n{Errors}");
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        var status = await _running;
        _stop.Dispose();
        Assert.True(status == Status, $"exit status {status}: {Errors}");
    }

    private static string Listed(IEnumerable<string> rows) => $"[{string.Join(", ", rows)}]";

    private static Stream LinesInto(ConcurrentQueue<string> lines)
    {
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, useSynchronizationContext: false));
        _ = Task.Run(async () =>
        {
            using var text = new StreamReader(pipe.Reader.AsStream());
            while (await text.ReadLineAsync() is { } line) lines.Enqueue(line);
        });
        return pipe.Writer.AsStream();
    }
}
