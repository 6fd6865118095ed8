using Wend.Engine.Select;
using Wend.Engine.XPath;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Engine.Planning;

internal static class Compiler
{
    /// <exception cref="ProblemException">The query is malformed or over a limit.</exception>
    public static IQueryProgram Compile(QuerySpec spec)
    {
        if (spec.Language != Language.Auto) return Compile(spec, spec.Language);
        try
        {
            return Compile(spec, Language.Path);
        }
        catch (ProblemException) when (LanguageHints.Guess(spec.Text) is not Language.Path and var meant)
        {
            return Compile(spec, meant);
        }
    }

    private static IQueryProgram Compile(QuerySpec spec, Language language) => language switch
    {
        Language.Path => new PathProgram(Planner.Plan(spec)),
        _ when spec.Pairs || spec.Witness => throw ProblemException.BadInput("pairs and witnesses are only for paths"),
        Language.XPath => DocumentProgram.OfXPath(spec),
        Language.Xslt => DocumentProgram.OfStylesheet(spec),
        _ => new SelectProgram(spec),
    };
}
