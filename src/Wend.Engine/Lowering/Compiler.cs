using Wend.Engine.Paths;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Engine.Select;
using Wend.Engine.XPath;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Engine.Lowering;

internal static class Compiler
{
    /// <exception cref="ProblemException">The query is malformed or over a limit.</exception>
    public static IQueryProgram Compile(QuerySpec spec) => Compile(spec, StoredRules.None) switch
    {
        IPlannedProgram planned => new StoredRulesProgram(LinkedProgram.IfItFollowsLinks(planned), planned.Plan.LabelsSought),
        RulesProgram rules => new StoredRulesProgram(LinkedProgram.IfItFollowsLinks(rules), rules.LabelsSought),
        var other => other,
    };

    /// <summary>For when the stored programs are known, and the query says which of their labels it follows.</summary>
    public static IQueryProgram Compile(QuerySpec spec, StoredRules stored)
    {
        var program = Detect(spec, stored);
        return program is IPlannedProgram planned && !spec.DerivedLabels.IsEmpty ? new DerivingProgram(planned, stored) : program;
    }

    private static IQueryProgram Detect(QuerySpec spec, StoredRules stored)
    {
        if (spec.Language != Language.Auto) return Compile(spec, stored, spec.Language);
        try
        {
            return Compile(spec, stored, Language.Path);
        }
        catch (ProblemException) when (LanguageHints.Guess(spec.Text) is not Language.Path and var meant)
        {
            return Compile(spec, stored, meant);
        }
    }

    // The program's own query names its language, so that workers need not detect it again.
    private static IQueryProgram Compile(QuerySpec spec, StoredRules stored, Language language) =>
        (spec = spec with { Language = language }) switch
        {
            { Why: true, Language: not Language.Rules } =>
                throw ProblemException.BadInput("derivations are only for rules; a path has --witness"),
            { Language: Language.Path } => new PathProgram(Planner.Plan(spec)),
            { Pairs: true } or { Witness: true } => throw ProblemException.BadInput("pairs and witnesses are only for paths"),
            { Language: Language.XPath } => DocumentProgram.OfXPath(spec),
            { Language: Language.Xslt } => DocumentProgram.OfStylesheet(spec),
            { Language: Language.Rules } => new RulesProgram(spec, stored),
            _ => new SelectProgram(spec),
        };
}
