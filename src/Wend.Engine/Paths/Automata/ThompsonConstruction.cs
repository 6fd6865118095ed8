using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Automata;

/// <summary>
/// The nondeterministic automaton of a path, whose size is that of the path with its bounded repetitions written out.
/// </summary>
internal sealed class ThompsonConstruction(Limits limits)
{
    private readonly List<List<Move>> _moves = [];
    private long _room = limits[Limit.AutomatonSize];

    public static Automaton Build(PathExpression path, Limits limits)
    {
        var construction = new ThompsonConstruction(limits);
        var (start, end) = (construction.NewState(), construction.NewState());
        construction.Connect(path, start, end);
        var moves = construction._moves;
        return new Automaton(
            [.. moves.Select(own => own.ToArray())], [.. moves.Select((_, state) => state == end)], IsDeterministic: false);
    }

    private int NewState()
    {
        _moves.Add([]);
        return _moves.Count - 1;
    }

    // Invariant: this adds no move into `from` and none out of `to`, so alternatives can share both.
    private void Connect(PathExpression path, int from, int to)
    {
        switch (path)
        {
            case Step step:
                if (--_room < 0) throw limits.Exceeded(Limit.AutomatonSize);
                _moves[from].Add(new Move(step, to));
                break;
            case Sequence { Parts: [.. var leading, var last] }:
                foreach (var part in leading) from = Append(part, from);
                Connect(last, from, to);
                break;
            case Choice choice:
                foreach (var option in choice.Options) Connect(option, from, to);
                break;
            case Repeat { Max: null } repeat:
                ConnectUnbounded(repeat, from, to);
                break;
            case Repeat { Max: > 0 and var max } repeat:
                for (var done = 0; done < max; done++)
                {
                    if (done >= repeat.Min) Connect(TestStep.Free, from, to);
                    if (done + 1 < max) from = Append(repeat.Body, from);
                    else Connect(repeat.Body, from, to);
                }
                break;
            default:
                Connect(TestStep.Free, from, to);
                break;
        }
    }

    private void ConnectUnbounded(Repeat repeat, int from, int to)
    {
        if (repeat.Min == 0) Connect(TestStep.Free, from, to);
        for (var done = 1; done < repeat.Min; done++) from = Append(repeat.Body, from);
        var loop = Append(TestStep.Free, from);
        var after = Append(repeat.Body, loop);
        Connect(TestStep.Free, after, loop);
        Connect(TestStep.Free, after, to);
    }

    private int Append(PathExpression path, int from)
    {
        var next = NewState();
        Connect(path, from, next);
        return next;
    }
}
