using System.Collections.Concurrent;

namespace Wend.Cli;

/// <summary>Warnings from any thread, printed in order when the work is over, so that none tears a progress bar.</summary>
internal sealed class HeldWarnings(Terminal terminal) : IDisposable
{
    private readonly ConcurrentQueue<string> _remarks = [];

    public void Add(string remark) => _remarks.Enqueue(remark);

    public void Dispose()
    {
        foreach (var remark in _remarks.Order(StringComparer.Ordinal)) terminal.Warn(remark);
    }
}
