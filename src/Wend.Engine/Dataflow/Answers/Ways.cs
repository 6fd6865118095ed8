using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>The recorded ways in which one rule's body holds, each a row of its variables' values.</summary>
internal sealed class Ways(Reason reason, RowSet rows, Symbols symbols)
{
    public delegate void ArgumentReader(int row, Span<long> arguments);

    public Rule Rule => reason.Rule;

    /// <summary>The premises that have derivations of their own.</summary>
    public PredicateGoal[] Derived { get; } =
        [.. reason.Rule.Body.OfType<PredicateGoal>().Where(atom => IsDerived(atom) && Reason.IsPremise(atom))];

    public static bool IsDerived(PredicateGoal atom) => atom is { IsNegated: false, About: null };

    /// <summary>Null for a variable that stands for anything.</summary>
    public long? ValueOf(Expression value, int row) => value is Fixed constant ? symbols.Of(Value.Of(constant.Value))
        : Array.IndexOf(reason.Ways.Arguments, value) is >= 0 and var column ? rows[row][column]
        : null;

    public long[] ArgumentsOf(PredicateGoal atom, int row) =>
        Array.ConvertAll(atom.Arguments, value => ValueOf(value, row)!.Value);

    /// <summary>The same, for all rows in turn.</summary>
    public ArgumentReader ReaderOf(PredicateGoal atom)
    {
        var columns = Array.ConvertAll(atom.Arguments, value => Array.IndexOf(reason.Ways.Arguments, value));
        var constants = Array.ConvertAll(atom.Arguments, value => value is Fixed ? ValueOf(value, 0)!.Value : 0);
        return (row, arguments) =>
        {
            for (var at = 0; at < columns.Length; at++) arguments[at] = columns[at] < 0 ? constants[at] : rows[row][columns[at]];
        };
    }
}

/// <summary>Spells subgoals with their values.</summary>
internal sealed class Spelling
{
    private readonly Dictionary<long, string> _shown = [];
    private readonly Dictionary<long, long> _ids = [];
    private readonly NodeFacts _data;
    private readonly Symbols _symbols;

    /// <param name="names">The facts of <see cref="Results.Names"/>, unless all nodes are at hand.</param>
    /// <param name="data">This worker's nodes.</param>
    /// <param name="symbols">Its values.</param>
    public Spelling(RowSet? names, NodeFacts data, Symbols symbols)
    {
        (_data, _symbols) = (data, symbols);
        for (var row = 0; row < names?.Count; row++) _ids[names[row][0]] = names[row][1];
    }

    public string Of(Subgoal goal, Func<Expression, long?> valueOf)
    {
        string Shown(Expression value) => valueOf(value) is { } known ? Show(known) : "_";
        string Call(string name) => $"{name}({string.Join(", ", goal.Arguments.Select(Shown))})";
        return goal switch
        {
            PredicateGoal { About: var (label, state) } clause => (clause.IsNegated ? "not " : "")
                + (state == ClauseState.Undecided ? "undecided " : "") + $"[{(goal.Arguments is [] ? label : Call(label))}]",
            PredicateGoal { IsNegated: true, Written: { } written } => written.ReplaceLineEndings(" ")
                + string.Concat(goal.Variables.Where(given => given.IsShown).Select(given => $", {given} = {Shown(given)}")),
            PredicateGoal atom => (atom.IsNegated ? "not " : "") + Call(Versions.WrittenOf(atom.Predicate)),
            PathGoal path => $"{Shown(path.From)} {{{$"{path.Path}".ReplaceLineEndings(" ")}}} {Shown(path.To)}",
            _ => Call(((DataGoal)goal).Kind.ToString().ToLowerInvariant()),
        };
    }

    private string Show(long value) => CollectionsMarshal.GetValueRefOrAddDefault(_shown, value, out _) ??=
        !Symbols.IsNode(value) ? _symbols.Shown(value)
        : _ids.TryGetValue(value, out var id) ? _symbols.Shown(id)
        : RowJson.Of(Value.Of(_data.IdOf(new NodeId(value))));
}
