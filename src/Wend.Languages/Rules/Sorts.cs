using System.Runtime.InteropServices;

namespace Wend.Languages.Rules;

[Flags]
internal enum Sort
{
    /// <summary>Nothing but constants gets there.</summary>
    Unknown = 0,
    Node = 1,
    Scalar = 2,

    /// <summary>A member of a derived object, which may be anything.</summary>
    Member = 4,

    /// <summary>An object that is only known to exist.</summary>
    Nameless = 8,
}

/// <summary>Which arguments and variables hold nodes. Those that a value can pass between have one sort.</summary>
internal sealed class Sorts
{
    // A union-find over columns, as (predicate, position), and variables, as (rule, variable).
    private readonly Dictionary<(object Owner, object Part), Group> _groups = [];

    private readonly HashSet<string> _giveTexts = [];

    /// <param name="rules">The program.</param>
    /// <param name="borrowed">The predicates that others define.</param>
    public Sorts(List<Rule> rules, IEnumerable<(string Predicate, Sort[] Columns)> borrowed)
    {
        foreach (var (predicate, columns) in borrowed)
        {
            foreach (var (position, sort) in columns.Index()) GroupOf(predicate, position).Sort = sort;
        }
        foreach (var rule in rules)
        {
            foreach (var goal in rule.Body.Prepend(rule.Head)) Add(rule, goal);
            if (rule.Reduction is { IsSelection: false }) Mark(rule, rule.Head.Arguments[^1], Sort.Scalar);
            if (rule.Reduction is { Function: "min" or "max" or "string" }) _giveTexts.Add(rule.Head.Predicate);
        }
    }

    public Sort Of(Rule rule, Expression value) => value switch
    {
        Var => GroupOf(rule, value).Sort,
        Applied { Function: Builtins.Plain } => Sort.Member,
        Applied { Function: Builtins.Unknown } => Sort.Scalar | Sort.Nameless,
        _ => Sort.Scalar,
    };

    /// <summary>Those of a predicate's columns.</summary>
    public Sort[] Of(PredicateGoal atom) => [.. atom.Arguments.Select((_, position) => GroupOf(atom.Predicate, position).Sort)];

    /// <summary>The argument for which a subgoal makes or reads a text, if that may go on to where a node is expected.</summary>
    public int? NameMadeBy(Rule rule, Subgoal goal)
    {
        int? position = goal switch
        {
            Let { Value: Applied call } when Builtins.MayGiveText(call.Function) => 0,
            DataGoal { Kind: DataKind.Val or DataKind.Ref } => 1,
            PredicateGoal atom when _giveTexts.Contains(atom.Predicate) => atom.Arguments.Length - 1,
            _ => null,
        };
        return position is { } at && goal.Arguments[at] is Var text && Of(rule, text).HasFlag(Sort.Node) ? at : null;
    }

    /// <summary>The sort that a subgoal expects of an argument.</summary>
    public Sort At(Rule rule, Subgoal goal, int position) => goal switch
    {
        PredicateGoal atom when Builtins.AreMembers(atom.Predicate) => position == 2 ? Sort.Member : Sort.Scalar,
        PredicateGoal atom => GroupOf(atom.Predicate, position).Sort,
        DataGoal { Kind: not DataKind.Content } when position == 1 => Sort.Scalar,
        DataGoal { Kind: DataKind.Field } when position == 2 => Sort.Scalar,
        PathGoal or DataGoal => Sort.Node,
        Let assignment => Of(rule, assignment.Target),
        _ => Sort.Scalar,
    };

    private void Add(Rule rule, Subgoal goal)
    {
        if (goal is Let { Value: Var } copy)
        {
            Unite(GroupOf(rule, copy.Target), GroupOf(rule, copy.Value));
        }
        else if (goal is Let { Value: not Fixed { Value.Kind: ConstantKind.String } } made)
        {
            Mark(rule, made.Target, Of(rule, made.Value));
        }
        if (goal is Let or Check) return;

        foreach (var (position, argument) in goal.Arguments.Index())
        {
            if (goal is not PredicateGoal atom || Builtins.AreMembers(atom.Predicate))
            {
                // A head only passes values on, and says nothing of their sort.
                if (!ReferenceEquals(goal, rule.Head)) Mark(rule, argument, At(rule, goal, position));
            }
            else if (argument is Var)
            {
                Unite(GroupOf(atom.Predicate, position), GroupOf(rule, argument));
            }
            else if (argument is Fixed { Value.Kind: not ConstantKind.String })
            {
                GroupOf(atom.Predicate, position).Sort |= Sort.Scalar;
            }
        }
    }

    private void Mark(Rule rule, Expression argument, Sort sort)
    {
        if (argument is Var) GroupOf(rule, argument).Sort |= sort;
    }

    private static void Unite(Group one, Group other)
    {
        if (one == other) return;
        one.Sort |= other.Sort;
        other.Parent = one;
    }

    private Group GroupOf(object owner, object part)
    {
        ref var group = ref CollectionsMarshal.GetValueRefOrAddDefault(_groups, (owner, part), out _);
        group ??= new Group();
        while (group.Parent is { } parent) group = parent;
        return group;
    }

    private sealed class Group
    {
        public Group? Parent { get; set; }

        public Sort Sort { get; set; }
    }
}
