using System.Diagnostics;
using Wend.Graph;

namespace Wend.Cluster.Journal;

/// <summary>
/// One process's hold on a database, for one epoch. It has no thread or clock: <see cref="Check"/> is called from outside.
/// </summary>
/// <remarks>
/// A server that restarts or fails over may have lost its latest writes, and actors that remember those would write what no
/// recovery can follow. So the database pauses the epoch in each new run. Every holder then looks for the last event that it has
/// seen of each journal. A server loses only a tail of its writes, so if all holders find theirs, nothing that anyone remembers
/// is gone, and the epoch resumes. Otherwise it ends, and all start again from the journal.
/// </remarks>
internal sealed class Tenure(string database)
{
    /// <summary>Blobs are counted as if each write of some were an event of this journal.</summary>
    public const string Blobs = "";

    /// <summary>
    /// A holder that has not vouched after this many checks, some 15 s, is taken to have died with its knowledge.
    /// </summary>
    public const int MostPausedChecks = 30;

    private readonly TaskCompletionSource<Ending> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<string, long> _lastEvents = [];
    private readonly Lock _gate = new();
    private volatile Claim? _claim;
    private volatile bool _hasLostWrites;
    private int _searchCount;
    private string _checkedRun = "";
    private string[] _membersAtRestart = [];
    private int _pausedChecks;

    public bool HasBegun => _claim is not null;

    public long Epoch => _claim?.Epoch ?? 0;

    public long LeastVersion => _claim?.LeastVersion ?? 0;

    public Task<Ending> Ended => _ended.Task;

    public void Begin(Claim claim)
    {
        Debug.Assert(_claim is null, "a process that takes the database again gets a new tenure");
        _checkedRun = claim.ServerRun;
        _claim = claim;
    }

    /// <summary>The first ending counts.</summary>
    public void End(Ending ending) => _ended.TrySetResult(ending);

    /// <summary>Call this before a journal is read or written, and <see cref="Finish"/> before the outcome is used.</summary>
    /// <exception cref="ProblemException">This process may no longer use the database.</exception>
    public JournalAccess Start(string journal)
    {
        if (Ended.IsCompleted) throw ProblemException.Unavailable(Ended.Result.Cause.Message);
        if (_hasLostWrites) throw LostWrites().Cause;
        lock (_gate) return new JournalAccess(journal, _lastEvents.GetValueOrDefault(journal), _searchCount);
    }

    /// <summary>Notes the number of the last event that an access read or wrote.</summary>
    /// <exception cref="ProblemException">The outcome cannot be trusted.</exception>
    public void Finish(JournalAccess access, long lastEvent)
    {
        if (lastEvent < access.LastEventBefore)
        {
            _hasLostWrites = true;
            throw LostWrites().Cause;
        }
        lock (_gate)
        {
            // The search for lost events did not know of this one, which the server's last run may have taken with it.
            if (access.SearchCount != _searchCount) throw ProblemException.Unavailable($"the database {database} restarted");
            _lastEvents[access.Journal] = Math.Max(lastEvent, _lastEvents.GetValueOrDefault(access.Journal));
        }
    }

    /// <summary>For a journal that nobody will use again.</summary>
    public void Forget(string journal)
    {
        lock (_gate) _lastEvents.Remove(journal);
    }

    /// <param name="register">The database's record.</param>
    /// <param name="self">This process's address as a member, or empty.</param>
    /// <param name="members">The cluster's members as far as this process knows, which is none until it has joined.</param>
    public void Check(IOwnerRegister register, string self, string[] members)
    {
        if (!HasBegun || Ended.IsCompleted) return;
        var state = register.Read();
        if (state.Epoch > Epoch)
        {
            var owner = state.Holders.FirstOrDefault()?.Description ?? "another process";
            End(Ending.Of(Sequel.Stop, $"the database {database} was taken over by {owner} while this process was out of touch"));
            return;
        }

        if (state.ServerRun != _checkedRun) SearchForLoss(register, state.ServerRun, members);
        if (_hasLostWrites || state.Epoch < Epoch)
        {
            register.End(Epoch, hasLostWrites: true);
            End(LostWrites());
        }
        else if (state.HasEnded)
        {
            End(Ending.Of(Sequel.Reopen, $"the database {database} may have lost its latest writes, and is being read again"));
        }
        else
        {
            KeepListed(register, state, self, members);
        }
    }

    private Ending LostWrites() =>
        Ending.Of(Sequel.Reopen, $"the database {database} has lost its latest writes, and is being read again");

    private void SearchForLoss(IOwnerRegister register, string serverRun, string[] members)
    {
        Dictionary<string, long> remembered;
        lock (_gate)
        {
            _searchCount++;
            remembered = new(_lastEvents);
        }
        if (!register.Has(remembered)) _hasLostWrites = true;
        (_checkedRun, _membersAtRestart, _pausedChecks) = (serverRun, members, 0);
    }

    private void KeepListed(IOwnerRegister register, OwnerState state, string self, string[] members)
    {
        var listed = state.Holders.Select(holder => holder.Address);
        var vouching = state.Holders.Where(holder => holder.CheckedRun == state.ServerRun).Select(holder => holder.Address);
        if (!vouching.Contains(self)) register.Vouch(Epoch, state.ServerRun);
        if (!state.IsPaused)
        {
            string[] gone = [.. listed.Except(members)];
            if (gone.Length > 0 && members.Contains(self)) register.Unlist(Epoch, gone);
            return;
        }

        // The holders include those that died meanwhile, and the members those whose listing was lost.
        var silent = listed.Union(_membersAtRestart).Except(vouching.Append(self));
        if (!silent.Any()) register.Resume(Epoch, state.ServerRun);
        else if (++_pausedChecks > MostPausedChecks) register.End(Epoch, hasLostWrites: false);
    }
}

/// <summary>A read or write of a journal that is under way.</summary>
/// <param name="Journal">The journal.</param>
/// <param name="LastEventBefore">The last of its events that the process had seen.</param>
/// <param name="SearchCount">How often the process had searched for lost events.</param>
internal readonly record struct JournalAccess(string Journal, long LastEventBefore, int SearchCount);
