using Wend.Graph;

namespace Wend.Cluster.Hosting;

/// <summary>
/// Decides, from the number of a journal's last event, whether an actor still owned the journal when that number was read. If it
/// is that of an event that the actor is writing, the event may be another incarnation's, and only the outcome of the write
/// tells.
/// </summary>
internal sealed class Confirmations
{
    private readonly List<(long LastEvent, Action Then)> _undecided = [];
    private long _lastBegun;
    private long _lastOwn;

    public void Recovered(long lastEvent) => _lastBegun = _lastOwn = lastEvent;

    /// <summary>Returns the number of the event.</summary>
    public long BeginWrite() => ++_lastBegun;

    public void EndWrite(long number)
    {
        _lastOwn = number;
        var confirmed = _undecided.FindAll(waiting => waiting.LastEvent <= number);
        _undecided.RemoveAll(waiting => waiting.LastEvent <= number);
        foreach (var (_, then) in confirmed) then();
    }

    /// <exception cref="ProblemException">Another incarnation has written.</exception>
    public void Found(long lastEvent, Action then)
    {
        if (lastEvent > _lastBegun) throw ProblemException.Unavailable("a newer owner has written this journal");
        if (lastEvent <= _lastOwn) then();
        else _undecided.Add((lastEvent, then));
    }
}
