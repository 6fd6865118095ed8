using Wend.Cluster.Messages;

namespace Wend.Cluster.Views;

/// <summary>How long each failed view waits before another try, in the directory's ticks of a quarter of a second.</summary>
internal sealed class BackOff
{
    private const int FirstWait = 2 * 4;
    private const int LongestWait = 3600 * 4;

    private readonly Dictionary<string, (long FailedAt, long Wait)> _byOrigin = [];
    private long _ticks;

    public void Tick() => _ticks++;

    /// <summary>The wait doubles with each failure, unless the view had been well for a long time.</summary>
    public void NoteFailure(ViewDefinition view)
    {
        var isRepeat = _byOrigin.TryGetValue(view.Origin, out var last) && _ticks - last.FailedAt < last.Wait + LongestWait;
        _byOrigin[view.Origin] = (_ticks, isRepeat ? Math.Min(2 * last.Wait, LongestWait) : FirstWait);
    }

    public bool IsOver(ViewDefinition view) =>
        !_byOrigin.TryGetValue(view.Origin, out var last) || _ticks >= last.FailedAt + last.Wait;
}
