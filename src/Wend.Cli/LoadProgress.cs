using Spectre.Console;

namespace Wend.Cli;

/// <summary>A progress bar on standard error, if that is a screen and the work is slow.</summary>
internal static class LoadProgress
{
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(600);
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);

    /// <summary>Returns when the work ends, however it ends.</summary>
    public static async Task ShowAsync(Task work, Func<long> bytesDone, long bytesInAll, Terminal terminal)
    {
        if (terminal.ErrorsIsScreen && await Task.WhenAny(work, Task.Delay(Patience)) != work)
        {
            await DrawAsync(work, bytesDone, bytesInAll, terminal);
        }
    }

    private static Task DrawAsync(Task work, Func<long> bytesDone, long bytesInAll, Terminal terminal) =>
        Terminal.Drawing(terminal.Errors, isScreen: true).Progress().AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new DownloadedColumn(),
                new RemainingTimeColumn())
            .StartAsync(async progress =>
            {
                var bar = progress.AddTask("reading", maxValue: Math.Max(1, bytesInAll));
                do bar.Value = bytesDone();
                while (await Task.WhenAny(work, Task.Delay(Refresh)) != work);
            });
}
