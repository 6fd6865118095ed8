using System.Collections.Immutable;
using Google.Protobuf;
using Wend.Cluster.Journal;
using Wend.Cluster.Stored;
using Wend.Graph;

namespace Wend.Tests.Simulation;

/// <summary>A commit as the journal got it. Transactions are numbered within an epoch.</summary>
internal sealed record Decided(long Epoch, long Transaction, long Version);

/// <summary>All that is on a server's disk at one moment.</summary>
internal sealed record Disk
{
    public ImmutableDictionary<string, ImmutableList<(long Number, IMessage Event)>> Journals { get; init; } = [];

    public ImmutableDictionary<BlobInfo, ImmutableList<byte[]>> Blobs { get; init; } = [];

    public long BlobWrites { get; init; }

    public ImmutableList<Decided> Commits { get; init; } = [];

    public Claim Claim { get; init; } = new(0, "", 0);

    public bool HasEnded { get; init; }

    public int Lineage { get; init; }

    public ImmutableDictionary<string, Holder> Holders { get; init; } = [];

    public ImmutableList<(long Number, IMessage Event)> EventsOf(string journal) => Journals.GetValueOrDefault(journal, []);

    public long LastEventOf(string journal) =>
        journal == Tenure.Blobs ? BlobWrites : EventsOf(journal) is [.., var last] ? last.Number : 0;
}

/// <summary>A model of PostgreSQL with Wend's fence. It can restart, and fail over to a replica that lags.</summary>
internal sealed class SimulatedServer
{
    private const int LongestLag = 12;

    private readonly List<Disk> _recent = [new Disk()];
    private int _runCount;
    private int _lineage;

    public Disk Disk => _recent[^1];

    /// <summary>Like the time in microseconds, it rises faster than versions do.</summary>
    public long Clock { get; private set; }

    public string Run => $"{_runCount}";

    public bool IsPaused => Disk.Claim.ServerRun != Run;

    public List<Decided> LostCommits { get; } = [];

    /// <summary>Whether it has ever forgotten an owner, whose predecessor may then go on as if there had been none.</summary>
    public bool HasLostAnOwner { get; private set; }

    public int LossCount => _lineage;

    public int FencedCount { get; private set; }

    public void Restart() => _runCount++;

    public void LoseTail(Random random)
    {
        var (before, kept) = (Disk, random.Next(1, _recent.Count + 1));
        _recent.RemoveRange(kept, _recent.Count - kept);
        LostCommits.AddRange(before.Commits.Skip(Disk.Commits.Count));
        HasLostAnOwner |= before.Claim.Epoch != Disk.Claim.Epoch;
        _lineage++;
        Restart();
    }

    public Claim Take()
    {
        var leastVersion = Disk.Lineage == _lineage ? Disk.Claim.LeastVersion : Clock;
        Write(Disk with { Claim = new(Clock + 1, Run, leastVersion), HasEnded = false, Lineage = _lineage, Holders = [] });
        return Disk.Claim;
    }

    public void Require(long epoch) => Fence(Disk.Claim.Epoch == epoch && !Disk.HasEnded && !IsPaused);

    public void Change(long epoch, Disk changed)
    {
        Require(epoch);
        Write(changed);
    }

    public void Insert(long epoch, string journal, long number, IMessage stored)
    {
        Fence(number == Disk.LastEventOf(journal) + 1);
        var reached = Disk.Commits is [.., var last] ? last.Version : 0;
        var decided = from commit in (stored as SequencerEvent)?.Commits ?? []
                      where commit.Version > reached
                      select new Decided(epoch, commit.Transaction, commit.Version);
        Change(epoch, Disk with
        {
            Journals = Disk.Journals.SetItem(journal, Disk.EventsOf(journal).Add((number, stored))),
            Commits = Disk.Commits.AddRange(decided),
        });
    }

    public IOwnerRegister RegisterFor(string address) => new Register(this, address);

    private void Fence(bool isLetIn)
    {
        if (isLetIn) return;
        FencedCount++;
        throw ProblemException.Unavailable("fenced");
    }

    private void Write(Disk changed)
    {
        Clock += 100;
        _recent.Add(changed);
        if (_recent.Count > LongestLag) _recent.RemoveAt(0);
    }

    private sealed class Register(SimulatedServer server, string address) : IOwnerRegister
    {
        private Disk Disk => server.Disk;

        public OwnerState Read() => new(Disk.Claim.Epoch, Disk.HasEnded, server.Run, server.IsPaused, [.. Disk.Holders.Values]);

        public bool Has(IReadOnlyDictionary<string, long> lastEvents) =>
            lastEvents.All(seen => Disk.LastEventOf(seen.Key) >= seen.Value);

        public void Vouch(long epoch, string serverRun) =>
            In(epoch, Disk with { Holders = Disk.Holders.SetItem(address, new Holder(address, address, serverRun)) });

        public void Resume(long epoch, string serverRun) =>
            In(epoch, Disk with { Claim = Disk.Claim with { ServerRun = serverRun }, Lineage = server._lineage });

        public void Unlist(long epoch, string[] addresses) =>
            In(epoch, Disk with { Holders = Disk.Holders.RemoveRange(addresses) });

        public void End(long epoch, bool hasLostWrites)
        {
            var claim = hasLostWrites ? Disk.Claim with { LeastVersion = server.Clock } : Disk.Claim;
            if (claim.Epoch <= epoch) server.Write(Disk with { HasEnded = true, Claim = claim });
        }

        private void In(long epoch, Disk changed)
        {
            if (Disk.Claim.Epoch == epoch) server.Write(changed);
        }
    }
}
