using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>Bindings for another worker: each an exchange's number, a rank, a weight and values.</summary>
/// <param name="Worker">Who gets them.</param>
/// <param name="Cells">Those integers. An entry of <see cref="Symbols"/> is numbered by its place in the two lists.</param>
/// <param name="Kinds">For each entry.</param>
/// <param name="Texts">For each entry.</param>
internal sealed record Parcel(int Worker, byte[] Cells, byte[] Kinds, string[] Texts)
{
    public long Size => Cells.Length + Kinds.Length + Packing.SizeOf(Texts);
}

/// <summary>Moves bindings to the worker that has their node or their key. All workers number their exchanges alike.</summary>
/// <param name="self">This worker.</param>
/// <param name="workerOfSite">Keys are hashed to sites, so a worker's share follows its share of the data.</param>
/// <param name="layout">Where nodes are.</param>
/// <param name="symbols">This worker's.</param>
/// <param name="budget">Bounds what waits to be sent.</param>
internal sealed class Mail(int self, int[] workerOfSite, SiteLayout layout, Symbols symbols, QueryBudget budget)
{
    private readonly List<Exchange> _exchanges = [];
    private readonly Dictionary<int, (List<long> Cells, OrderedDictionary<long, bool> Entries)> _outboxes = [];

    public bool IsAlone { get; } = Array.TrueForAll(workerOfSite, worker => worker == self);

    /// <summary>Whether this worker gets what is placed by no key.</summary>
    public bool IsHome => workerOfSite[0] == self;

    public Operator ToOwner(Columns node, Columns carried, Operator next) =>
        Add(() => Symbols.IsNode(node[0]) ? workerOfSite[layout.SiteOf(new NodeId(node[0]))] : self, carried, next);

    public Operator ByKey(Columns key, Columns carried, Operator next) => Add(
        () =>
        {
            var hash = 0UL;
            for (var column = 0; column < key.Count; column++)
            {
                hash = (hash + (ulong)symbols.HashOf(key[column])) * 0xD6E8FEB86659FD93;
            }
            return workerOfSite[(int)Math.BigMul(hash, (ulong)workerOfSite.Length, out _)];
        },
        carried,
        next);

    public Parcel[] Take()
    {
        Parcel[] parcels =
        [
            .. _outboxes.Select(outbox => new Parcel(
                outbox.Key,
                Packing.Pack<long>(CollectionsMarshal.AsSpan(outbox.Value.Cells)),
                [.. outbox.Value.Entries.Keys.Select(entry => (byte)symbols.ValueOf(entry).Kind)],
                [.. outbox.Value.Entries.Keys.Select(symbols.TextOf)])),
        ];
        _outboxes.Clear();
        return parcels;
    }

    public void Deliver(Parcel parcel)
    {
        long[] entries = [.. parcel.Kinds.Zip(parcel.Texts, (kind, text) => symbols.Of((NodeKind)kind, text))];
        List<long> row = [];
        for (var cells = Packing.Unpack<long>(parcel.Cells); !cells.IsEmpty; cells = cells[(3 + row.Count)..])
        {
            var exchange = _exchanges[(int)cells[0]];
            row.Clear();
            foreach (var cell in cells.Slice(3, exchange.Carried.Count))
            {
                row.Add(Symbols.IsEntry(cell) ? entries[cell - Symbols.Nothing] : cell);
            }
            exchange.Carried.Load(CollectionsMarshal.AsSpan(row));
            exchange.Next.Push(cells[1], cells[2]);
        }
    }

    private Operator Add(Func<int> workerOf, Columns carried, Operator next)
    {
        if (IsAlone) return next;
        _exchanges.Add(new Exchange(this, _exchanges.Count, workerOf, carried, next));
        return _exchanges[^1];
    }

    private bool TrySend(int worker, int exchange, long rank, long weight, Columns carried)
    {
        if (worker == self) return false;
        var (cells, entries) = _outboxes.TryGetValue(worker, out var outbox) ? outbox : _outboxes[worker] = ([], []);
        budget.CheckRoom(3L * sizeof(long) * cells.Count * _outboxes.Count);
        cells.AddRange(exchange, rank, weight);
        for (var column = 0; column < carried.Count; column++)
        {
            var cell = carried[column];
            if (Symbols.IsEntry(cell))
            {
                entries.TryAdd(cell, true, out var place);
                cell = Symbols.Nothing + place;
            }
            cells.Add(cell);
        }
        return true;
    }

    private sealed class Exchange(Mail mail, int number, Func<int> workerOf, Columns carried, Operator next) : Operator
    {
        public Columns Carried => carried;

        public Operator Next => next;

        public override void Push(long rank, long weight)
        {
            if (!mail.TrySend(workerOf(), number, rank, weight, carried)) next.Push(rank, weight);
        }
    }
}
