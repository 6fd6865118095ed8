using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Lowering.Select;
using Wend.Engine.Paths;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Engine.XPath;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Engine.Lowering.Programs;

internal static class Compiler
{
    /// <exception cref="ProblemException">The query is malformed or over a limit.</exception>
    public static IQueryProgram Compile(QuerySpec spec, Attachments? attached = null) =>
        Compile(spec, (query, stored) => Compile(query, stored, attached));

    /// <param name="spec">The query.</param>
    /// <param name="compile">Is called again, with the stored programs, if the query turns out to need them.</param>
    public static IQueryProgram Compile(QuerySpec spec, Func<QuerySpec, StoredRules, IQueryProgram> compile)
    {
        var plain = compile(spec, StoredRules.NotKnown);
        var (mentions, borrowed) = plain switch
        {
            PathProgram path => (path.Searches.Query, []),
            FlowProgram flow => (flow.Query.Mentions, flow.Query.Borrowed),
            _ => (null, []),
        };

        // No index or search knows what is gone, and a predicate is asked about it only by magic sets.
        const Optimisations OfPresent = Optimisations.Shortcut | Optimisations.Indexes;
        if (mentions?.ReadsPast == true)
        {
            plain = compile(spec with { Without = OfPresent, Strategy = Strategy.Auto }, StoredRules.NotKnown);
        }
        return mentions is null
            ? plain
            : new StoredRulesProgram(LinkedProgram.IfItFollowsLinks((ISearchingProgram)plain), mentions, borrowed, compile);
    }

    /// <summary>For when the stored programs are known, and the query says which of their labels it follows.</summary>
    public static IQueryProgram Compile(QuerySpec spec, StoredRules stored, Attachments? attached = null)
    {
        var program = Detect(spec, stored, attached ?? Attachments.None);
        return program is PathProgram path && !spec.DerivedLabels.IsEmpty ? new DerivingProgram(path, stored) : program;
    }

    private static IQueryProgram Detect(QuerySpec spec, StoredRules stored, Attachments attached)
    {
        if (spec.Language != Language.Auto) return Compile(spec, stored, attached, spec.Language);
        try
        {
            return Compile(spec, stored, attached, Language.Path);
        }
        catch (ProblemException) when (LanguageHints.Guess(spec.Text) is not Language.Path and var meant)
        {
            return Compile(spec, stored, attached, meant);
        }
    }

    // The program's own query names its language, so that workers need not detect it again.
    private static IQueryProgram Compile(QuerySpec spec, StoredRules stored, Attachments attached, Language language) =>
        (spec = spec with { Language = language }) switch
        {
            { Why: true, Language: not Language.Rules } =>
                throw ProblemException.BadInput("derivations are only for rules; a path has --witness"),
            { Fragments: true } when language is not (Language.Path or Language.XPath) || spec.Pairs || spec.Witness =>
                throw ProblemException.BadInput("fragments are only for XPath, or a path with no pairs or witnesses"),
            { Edges: true } and ({ Language: not Language.Path } or { Pairs: true } or { Witness: true }) =>
                throw ProblemException.BadInput(
                    "edges, as --output nt gives them, are only for a path with no pairs or witnesses"),
            { Edges: true } => new FlowProgram(spec, new RouteEdges(spec, stored), stored),
            { Language: Language.Path } => new PathProgram(Planner.Plan(spec)),
            { Pairs: true } or { Witness: true } => throw ProblemException.BadInput("pairs and witnesses are only for paths"),
            { Language: Language.XPath } => DocumentProgram.OfXPath(spec),
            { Language: Language.Xslt } => DocumentProgram.OfStylesheet(spec),
            { Language: Language.Rules } => OfRules(spec with { Why = spec.Why && !spec.CountOnly }, stored, attached),
            _ => new FlowProgram(spec, new SelectFlowQuery(spec, stored), stored),
        };

    private static FlowProgram OfRules(QuerySpec spec, StoredRules stored, Attachments attached) =>
        new(spec, RuleQuery.Parse(spec, stored), stored) { Attached = attached };
}
