using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Cluster.Journal;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Tests.Simulation;

/// <summary>One incarnation of the sequencer or a site on one member. It does for them what the persistent actor does.</summary>
internal sealed class SimulatedActor : IParticipantHost
{
    private readonly World _world;
    private readonly SimulatedCluster _cluster;
    private readonly Confirmations _confirmations = new();
    private long _lastConfirmed;

    public SimulatedActor(World world, SimulatedCluster cluster, SimulatedMember member, int number)
    {
        (_world, _cluster, Member, Number) = (world, cluster, member, number);
        Logic = number == SimulatedCluster.SequencerNumber
            ? new Sequencer(this, world.Layout, Tenure.LeastVersion)
            : new Site(this, new SiteSetting(world.Layout, member.Address, cluster.Published, member.Segments), number);
    }

    public int Number { get; }

    public SimulatedMember Member { get; }

    public IParticipant Logic { get; }

    private string Journal => $"{Number}";

    private Tenure Tenure => Member.Tenure;

    private SimulatedServer Server => _world.Server;

    public void Recover() => Run(() =>
    {
        var access = Tenure.Start(Journal);
        _lastConfirmed = Server.Disk.LastEventOf(Journal);
        _confirmations.Recovered(_lastConfirmed);
        foreach (var (_, stored) in Server.Disk.EventsOf(Journal))
        {
            Logic.Recover(stored.Descriptor.Parser.ParseFrom(stored.ToByteArray()));
        }
        Tenure.Finish(access, _lastConfirmed);
        Logic.Start();
    });

    public void Run(Action step)
    {
        try
        {
            if (_cluster.IsRunning(this)) step();
        }
        catch (ProblemException)
        {
            _cluster.Crash(this);
        }
    }

    // The write reaches the journal even if its writer has crashed meanwhile, and the callback is a step of its own.
    public void Persist(IMessage stored, Action then)
    {
        var (number, access) = (_confirmations.BeginWrite(), Tenure.Start(Journal));
        Call(
            () =>
            {
                Server.Insert(Tenure.Epoch, Journal, number, stored);
                return stored;
            },
            written =>
            {
                Tenure.Finish(access, written is null ? throw ProblemException.Unavailable("not stored") : number);
                _lastConfirmed = number;
                then();
                _confirmations.EndWrite(number);
            });
    }

    public void Retire() => throw new NotSupportedException();

    public void Trim(int keptCount)
    {
        var below = _lastConfirmed + 1 - keptCount;
        _world.TrimCount++;
        Call(
            () =>
            {
                var kept = Server.Disk.EventsOf(Journal).RemoveAll(stored => stored.Number < below);
                Server.Change(Tenure.Epoch, Server.Disk with { Journals = Server.Disk.Journals.SetItem(Journal, kept) });
                return kept;
            },
            _ => { });
    }

    public void ConfirmOwnership(Action then)
    {
        var access = Tenure.Start(Journal);
        Call<object>(
            () =>
            {
                Server.Require(Tenure.Epoch);
                return Server.Disk.LastEventOf(Journal);
            },
            found =>
            {
                if (found is not long last) return;
                Tenure.Finish(access, last);
                _confirmations.Found(last, then);
            });
    }

    public void Send(IRouted message) => _cluster.Send(message);

    public void Background<T>(Func<Task<T>> work, Action<T?> then)
        where T : class => Call(() => work().GetAwaiter().GetResult(), then);

    /// <summary>Does some work in one later step, and gives its result, or null if it was refused, in another.</summary>
    private void Call<T>(Func<T> work, Action<T?> then)
        where T : class => _world.Later(() =>
        {
            T? result;
            try
            {
                result = work();
            }
            catch (ProblemException)
            {
                result = null;
            }
            _world.Later(() => Run(() => then(result)));
        });
}
