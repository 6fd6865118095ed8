using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Tests.Simulation;

/// <summary>One owner of the database, for one epoch: a few members, between which the sequencer and the sites move.</summary>
internal sealed class SimulatedCluster : IPost
{
    public const int SequencerNumber = -1;

    private const int MemberCount = 3;

    private readonly World _world;
    private readonly List<SimulatedMember> _members = [];
    private readonly List<SimulatedActor> _actors = [];
    private readonly List<(IRouted Message, TaskCompletionSource<object> Answer, int[] Age)> _asked = [];
    private int _addressCount;

    public SimulatedCluster(World world)
    {
        _world = world;
        Epoch = world.Server.Take().Epoch;
        AdmitMembers();
        StartMissingActors();
    }

    public long Epoch { get; }

    public LocalPartitions Published { get; } = new();

    /// <summary>Whether it has no member left, and nobody waits for it.</summary>
    public bool IsGone => _members.Count == 0 && _asked.Count == 0;

    public SimulatedMember? AnyMember => _members.Count == 0 ? null : _members[_world.Random.Next(_members.Count)];

    private IEnumerable<int> Numbers => Enumerable.Range(SequencerNumber, _world.Layout.SiteCount + 1);

    public bool IsRunning(SimulatedActor actor) => _actors.Contains(actor);

    public void Crash(SimulatedActor actor) => _actors.Remove(actor);

    /// <summary>Starts the sequencer or a site on any member, which in time brings each back to where it has been.</summary>
    public void MoveAnyActor(bool leavesStaleOne)
    {
        var number = _world.Random.Next(SequencerNumber, _world.Layout.SiteCount);
        _actors.RemoveAll(actor => actor.Number == number && !leavesStaleOne);
        Start(number);
    }

    public void Kill(SimulatedMember? member)
    {
        _members.RemoveAll(other => other == member);
        _actors.RemoveAll(actor => actor.Member == member);
    }

    public void KillAll()
    {
        _members.Clear();
        _actors.Clear();
    }

    public void Tick()
    {
        // Members notice things at different times.
        string[] addresses = [.. _members.Select(member => member.Address)];
        foreach (var member in _members.FindAll(_ => _world.Random.Next(3) > 0))
        {
            member.Tenure.Check(_world.Server.RegisterFor(member.Address), member.Address, addresses);
            if (member.Tenure.Ended.IsCompleted) Kill(member);
        }
        if (_members.Count > 0) AdmitMembers();
        StartMissingActors();
        foreach (var actor in _actors.ToArray()) actor.Run(actor.Logic.Tick);

        // As if views were a few versions behind, so that sites must rebuild versions one by one.
        if (_world.Server.Disk.Commits is [.., var behind, _, _] && behind.Epoch <= Epoch)
        {
            Send(new ViewFloor(behind.Version - 1, WantsEach: false));
        }
        foreach (var (message, answer, age) in _asked.ToArray())
        {
            if (++age[0] > 40 || _members.Count == 0) answer.TrySetException(ProblemException.Unavailable("no answer"));
            else if (age[0] % 2 == 0 && !answer.Task.IsCompleted) Ask(message, answer);
        }
        _asked.RemoveAll(asked => asked.Answer.Task.IsCompleted);
    }

    public void Send(IRouted message)
    {
        if (message is not IDirectoryMessage) Deliver(message, _ => { });
    }

    public Task<object> AskAsync(IRouted message, long workBytes, CancellationToken cancellation)
    {
        var answer = new TaskCompletionSource<object>();
        _asked.Add((message, answer, [0]));
        Ask(message, answer);
        return answer.Task;
    }

    private void AdmitMembers()
    {
        var server = _world.Server;
        while (_members.Count < MemberCount && server.Disk.Claim.Epoch == Epoch && !server.Disk.HasEnded && !server.IsPaused)
        {
            _members.Add(new SimulatedMember(server, $"member {++_addressCount}", server.Disk.Claim));
        }
    }

    private void StartMissingActors()
    {
        foreach (var number in Numbers.Except(_actors.Select(actor => actor.Number)).ToList()) Start(number);
    }

    private void Start(int number)
    {
        if (AnyMember is not { } member) return;
        var actor = new SimulatedActor(_world, this, member, number);
        _actors.Add(actor);
        actor.Recover();
    }

    private void Ask(IRouted message, TaskCompletionSource<object> answer) => Deliver(message, reply =>
        _ = reply is Refused refused
            ? answer.TrySetException(new ProblemException(refused.Kind, refused.Message))
            : answer.TrySetResult(reply));

    private void Deliver(IRouted message, Action<object> reply) => _world.Transmit(() =>
    {
        var number = message is ISiteMessage routed ? routed.Site : SequencerNumber;
        if (_actors.FindAll(actor => actor.Number == number) is not [_, ..] candidates) return;
        var receiver = candidates[_world.Random.Next(candidates.Count)];

        // Half the time as between processes, where only the stored form arrives.
        var sent = message is Prepare prepare && _world.Random.Next(2) == 0 ? prepare with { Decoded = null } : message;
        receiver.Run(() => receiver.Logic.Receive(sent, answer => _world.Transmit(() => reply(answer))));
    });
}
