using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Search;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>The paths and conditions that a worker follows and decides alone, at one version.</summary>
internal sealed class LocalPaths(GraphView view, Workspace workspace)
{
    /// <summary>Conditions in conditions would otherwise be decided again for each node above.</summary>
    private const int LeastWorkRemembered = 32;
    private const int MostRemembered = 1 << 16;

    private readonly Dictionary<PathExpression, LocalPath> _paths = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, List<NodeId>> _named = [];
    private readonly Dictionary<(Condition Atom, NodeId Node), bool> _verdicts = [];

    public LocalPath this[PathExpression path] => _paths.TryGetValue(path, out var known)
        ? known
        : _paths[path] = new LocalPath(StepperOf(workspace.AutomatonOf(path)), workspace.Effort);

    public Stepper StepperOf(Automaton automaton) => new(view, automaton, new Conditions(view, Holds).Holds);

    private bool Holds(Condition atom, NodeId node)
    {
        if (_verdicts.Count > 0 && _verdicts.TryGetValue((atom, node), out var known)) return known;

        var workBefore = workspace.Effort.Work;
        var verdict = Decide(atom, node);
        if (_verdicts.Count == MostRemembered) _verdicts.Clear();
        if (workspace.Effort.Work - workBefore >= LeastWorkRemembered) _verdicts[(atom, node)] = verdict;
        return verdict;
    }

    private bool Decide(Condition atom, NodeId node) => atom switch
    {
        IsNamed { Name: var name } =>
            (CollectionsMarshal.GetValueRefOrAddDefault(_named, name, out _) ??= NodeNames.Find(view, name)).Contains(node),
        Reaches reaches => this[reaches.Path].EndsFrom(node) is not [],
        ComparesPaths both =>
            PathTexts.HoldsForSome(both, TextsOf(both.Left, node), TextsOf(both.Right, node), workspace.Warnings),
        _ => throw new UnreachableException(),
    };

    private Value[] TextsOf(PathExpression path, NodeId node) =>
        [.. this[path].EndsFrom(node).Select(end => PathTexts.Of(end, view)).OfType<Value>()];
}
