using System.Xml;
using System.Xml.Linq;
using System.Xml.Xsl;
using Wend.Engine.Runtime;
using Wend.Engine.XPath.Guards;
using Wend.Graph;
using Wend.Graph.Budgets;
using static Wend.Engine.XPath.StylesheetParts;

namespace Wend.Engine.XPath;

/// <summary>A stylesheet with its guards, compiled by System.Xml. Immutable, so workers can share it.</summary>
internal sealed class CompiledStylesheet
{
    /// <exception cref="ProblemException">It is malformed or over a limit.</exception>
    public CompiledStylesheet(QuerySpec spec)
    {
        StylesheetParts Read() => new(spec.Text, spec.TextOfParameter, spec.Limits);
        var parts = Read();
        var spaceRules = parts.Roots.Elements().Where(IsSpaceRule).ToList();
        spaceRules.Remove();
        GuardedStylesheet.Rewrite(parts, spec.Limits);
        try
        {
            Transform = Compile(parts);
        }
        catch (ProblemException problem) when (problem.Kind == ProblemKind.BadInput)
        {
            // The message should quote the stylesheet as it was written.
            Compile(Read());
            throw;
        }
        if (spaceRules.Count > 0) Stripper = Compile(OnlyStripping(Read()));
    }

    public XslCompiledTransform Transform { get; }

    /// <summary>
    /// System.Xml strips white space only from a tree that it builds itself, on which nothing could stop it. So if there are
    /// rules for that, this applies them alone, and gives the tree to <see cref="Guard.Keep"/>.
    /// </summary>
    public XslCompiledTransform? Stripper { get; }

    private static bool IsSpaceRule(XElement top) => InstructionOf(top) is "strip-space" or "preserve-space";

    private static StylesheetParts OnlyStripping(StylesheetParts parts)
    {
        parts.Roots.Where(root => root.Name.Namespace == Xsl).Elements()
            .Where(top => !IsSpaceRule(top) && InstructionOf(top) is not ("include" or "import")).Remove();
        parts.MainRoot.Add(new XElement(
            Xsl + "template",
            new XAttribute("match", "/"),
            new XAttribute("priority", 1),
            GuardedStylesheet.Instruction(nameof(Guard.Keep), ".")));
        GuardedStylesheet.DeclareGuard(parts.MainRoot);
        return parts;
    }

    private static XslCompiledTransform Compile(StylesheetParts parts)
    {
        Budget.Checkpoint();
        var transform = new XslCompiledTransform();
        try
        {
            using XmlReader main = parts.MainRoot.Document!.CreateReader();
            LibraryCompiler.Run(parts.Length, () => transform.Load(main, XsltSettings.Default, parts));
            return transform;
        }
        catch (XsltException error) when (error.GetBaseException().Message.Contains("too complex", StringComparison.Ordinal))
        {
            throw new ProblemException(ProblemKind.OverLimit, "the stylesheet is nested too deeply to compile");
        }
        catch (XsltException error)
        {
            var part = error.SourceUri is null or "" ? MainName : PartAddress.NameOf(new Uri(error.SourceUri));
            throw Problem(error.GetBaseException().Message, part, error.LineNumber, error.LinePosition);
        }
    }
}
