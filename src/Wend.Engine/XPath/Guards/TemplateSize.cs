using System.Text.RegularExpressions;
using System.Xml.Linq;
using Wend.Graph;
using static Wend.Engine.XPath.StylesheetParts;

namespace Wend.Engine.XPath.Guards;

/// <summary>
/// A template becomes one method. Compiling that cannot be stopped, and takes the square or the cube of some of its measures, so
/// those are bounded first.
/// </summary>
internal static partial class TemplateSize
{
    private const int FarStepsPerLevel = 5;
    private const int StepsPerLevel = 25;

    /// <exception cref="ProblemException">It is over the limit on depth.</exception>
    public static void Check(XElement template, Limits limits)
    {
        CheckVariables(template, inScope: 0, limits);
        string[] expressions =
        [
            .. template.DescendantsAndSelf().Attributes()
                .Where(attribute => attribute.Parent!.Name.Namespace == Xsl || attribute.Value.Contains('{'))
                .Select(attribute => attribute.Value),
        ];
        limits.Check(Limit.QueryDepth, expressions.Sum(expression => FarStep().Count(expression)) / FarStepsPerLevel);
        limits.Check(Limit.QueryDepth, expressions.Sum(expression => expression.AsSpan().Count('/')) / StepsPerLevel);
        foreach (var expression in expressions)
        {
            limits.Check(Limit.QueryDepth, FurtherPredicate().Count(expression));
            limits.Check(Limit.QueryDepth, expression.Split('|').Max(path => path.AsSpan().Count('/')));
        }
    }

    // Each local variable nests all that follows it.
    private static void CheckVariables(XElement body, int inScope, Limits limits)
    {
        foreach (var child in body.Elements())
        {
            CheckVariables(child, inScope, limits);
            if (InstructionOf(child) is "variable" or "param") limits.Check(Limit.QueryDepth, ++inScope);
        }
    }

    /// <summary>A step that leaves the children, after which nodes must be put in order. A URL's slashes are none.</summary>
    [GeneratedRegex(@"(?<!:)//|::|\.\.")]
    private static partial Regex FarStep();

    [GeneratedRegex(@"\]\s*\[")]
    private static partial Regex FurtherPredicate();
}
