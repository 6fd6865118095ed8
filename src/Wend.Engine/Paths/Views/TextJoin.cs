using System.Buffers;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Views;

/// <summary>A text that one of a comparison's two paths reaches from a node.</summary>
internal readonly record struct ReachedText(NodeId From, bool IsLeft, LiteralType Type, string Text)
{
    public static IEnumerable<Weighted<ReachedText>> AllIn(ReadOnlyMemory<byte> packed)
    {
        while (!packed.IsEmpty)
        {
            var (from, isLeft) = (Packing.Take<NodeId>(ref packed), Packing.Take<bool>(ref packed));
            var text = new ReachedText(from, isLeft, Packing.Take<LiteralType>(ref packed), Packing.TakeText(ref packed)!);
            yield return new(text, Packing.Take<int>(ref packed));
        }
    }

    public void WriteTo(ArrayBufferWriter<byte> output, int weight)
    {
        output.Put(From);
        output.Put(IsLeft);
        output.Put(Type);
        output.WriteText(Text);
        output.Put(weight);
    }
}

/// <summary>
/// The join operator for a comparison of two paths: it keeps each of a worker's nodes' texts, and gives the nodes where it holds.
/// </summary>
internal sealed class TextJoin(ComparesPaths test)
{
    private readonly Dictionary<NodeId, WeightedRows<ReachedText>> _texts = [];

    public ChangingNodes Holding { get; } = new();

    public long Count { get; private set; }

    public void Apply(IEnumerable<Weighted<ReachedText>> changes)
    {
        foreach (var own in changes.GroupBy(change => change.Row.From))
        {
            if (!_texts.TryGetValue(own.Key, out var texts)) _texts[own.Key] = texts = new();
            Count -= texts.Count;
            foreach (var (text, weight) in own) texts.Add(text, weight);
            Count += texts.Count;
            if (texts.Count == 0) _texts.Remove(own.Key);

            IEnumerable<Value> Side(bool isLeft) =>
                texts.Rows.Where(text => text.IsLeft == isLeft).Select(text => PathTexts.Of(text.Text, text.Type));
            var holds = PathTexts.HoldsForSome(test, Side(isLeft: true), Side(isLeft: false), warnings: null);
            if (holds != Holding.Has(own.Key, Moment.After)) Holding.Add(new Reached(0, own.Key), holds ? 1 : -1);
        }
    }
}
