using System.Buffers;
using System.Diagnostics;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>Moves bindings to the worker that has their node or their key. All workers number their routes alike.</summary>
internal sealed class Shuffle(Workspace workspace, SiteLayout layout)
{
    public const int Everyone = -1;

    private readonly List<Route> _routes = [];
    private readonly Symbols _symbols = workspace.Symbols;

    // For each worker: the entries that have been written out to it in this round, in order.
    private readonly OrderedDictionary<long, bool>[] _sent =
        [.. Enumerable.Range(0, workspace.WorkerOfSite.Max() + 1).Select(_ => new OrderedDictionary<long, bool>())];

    private readonly Outbox _outbox = new(new Delivery(workspace.Worker, workspace.WorkerOfSite, []), layout);

    private enum Form : byte
    {
        Plain,
        NewEntry,
        KnownEntry,
        LooseList,
    }

    /// <summary>What is no node has no owner, and stays.</summary>
    public int OwnerOf(long node) =>
        Symbols.IsNode(node) ? workspace.WorkerOfSite[layout.SiteOf(new NodeId(node))] : workspace.Worker;

    public int OwnerOfName(long name) =>
        Symbols.IsEntry(name) ? workspace.WorkerOfSite[layout.SiteOfName(_symbols.EntryOf(name)[1..])] : workspace.Worker;

    public Func<int> ByHashOf(Columns key)
    {
        var row = new long[key.Count];
        return () =>
        {
            key.CopyTo(row);
            return workspace.WorkerOf(row);
        };
    }

    /// <param name="workerOf">Gives the worker for the frame's binding, or <see cref="Everyone"/>.</param>
    /// <param name="carried">What that worker needs of the binding.</param>
    /// <param name="next">Takes it there.</param>
    public Operator To(Func<int> workerOf, Columns carried, Operator next)
    {
        if (workspace.IsAlone) return next;
        _routes.Add(new Route(this, _routes.Count, workerOf, carried, next));
        return _routes[^1];
    }

    public Bucket[] Take()
    {
        foreach (var sent in _sent) sent.Clear();
        return _outbox.Take();
    }

    public void Deliver(Bucket bucket)
    {
        List<long> entries = [];
        for (ReadOnlyMemory<byte> rest = bucket.Bytes; !rest.IsEmpty;)
        {
            var route = _routes[Packing.TakeCount(ref rest)];
            var rank = workspace.IsLive ? Packing.TakeCount(ref rest) : 0;
            var weight = Packing.Take<sbyte>(ref rest) is not 0 and var small ? small : Packing.Take<long>(ref rest);
            foreach (var slot in route.Carried.Slots) Read(ref rest, route.Carried.Frame, slot, entries);
            route.Next.Push(rank, weight);
        }
    }

    private void Read(ref ReadOnlyMemory<byte> input, Frame frame, int slot, List<long> entries)
    {
        switch (Packing.Take<Form>(ref input))
        {
            case Form.Plain:
                frame.Words[slot] = Packing.Take<long>(ref input);
                break;
            case Form.NewEntry:
                entries.Add(_symbols.OfEntry(Packing.TakeCounted(ref input).Span));
                frame.Words[slot] = entries[^1];
                break;
            case Form.KnownEntry:
                frame.Words[slot] = entries[Packing.TakeCount(ref input)];
                break;
            default:
                frame.Set(slot, ValueCodec.Take(ref input));
                break;
        }
    }

    private void Send(int worker, Route route, long rank, long weight)
    {
        Debug.Assert(weight != 0, "a small weight of 0 marks a large one");
        var output = _outbox.For(worker);
        workspace.Budget.CheckRoom(3L * output.WrittenCount * _sent.Length);
        output.WriteCount(route.Number);
        if (workspace.IsLive) output.WriteCount((int)rank);

        // Nearly every weight is 1 or -1, and none is 0.
        var small = (sbyte)(Math.Abs(weight) <= sbyte.MaxValue ? weight : 0);
        output.Put(small);
        if (small == 0) output.Put(weight);
        foreach (var slot in route.Carried.Slots) Write(route.Carried.Frame, slot, _sent[worker], output);
    }

    private void Write(Frame frame, int slot, OrderedDictionary<long, bool> sent, ArrayBufferWriter<byte> output)
    {
        var word = frame.Words[slot];
        if (word == Frame.Loose)
        {
            output.Put(Form.LooseList);
            ValueCodec.Write(frame.ListAt(slot), output);
        }
        else if (!Symbols.IsEntry(word))
        {
            output.Put(Form.Plain);
            output.Put(word);
        }
        else if (sent.TryAdd(word, true, out var number))
        {
            output.Put(Form.NewEntry);
            output.WriteCounted(_symbols.EntryOf(word));
        }
        else
        {
            output.Put(Form.KnownEntry);
            output.WriteCount(number);
        }
    }

    /// <summary>Sends a binding to the others that it is for, and tells whether it is for this worker too.</summary>
    private bool Pass(int worker, Route route, long rank, long weight)
    {
        if (worker == workspace.Worker) return true;
        if (worker != Everyone)
        {
            Send(worker, route, rank, weight);
            return false;
        }

        for (var other = 0; other < _sent.Length; other++)
        {
            if (other != workspace.Worker) Send(other, route, rank, weight);
        }
        return true;
    }

    private sealed class Route(Shuffle shuffle, int number, Func<int> workerOf, Columns carried, Operator next) : Operator
    {
        public int Number => number;

        public Columns Carried => carried;

        public Operator Next => next;

        public override void Push(long rank, long weight)
        {
            if (shuffle.Pass(workerOf(), this, rank, weight)) next.Push(rank, weight);
        }
    }
}
