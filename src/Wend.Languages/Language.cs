using System.Text.RegularExpressions;

namespace Wend.Languages;

internal enum Language
{
    Auto,
    Path,
    XPath,
    Select,
    Xslt,
    Rules,
    Check,
    Schema,
    Search,
}

/// <summary>
/// Tells the languages apart. Whatever is a path is taken for one, so that no new language changes a path's meaning.
/// </summary>
internal static partial class LanguageHints
{
    /// <summary>The language that a text which is no path was most likely meant in.</summary>
    public static Language Guess(string text) =>
        SelectStart().IsMatch(text) ? Language.Select
        : HasRuleSign(text) ? Language.Rules
        : XPathSigns().IsMatch(text) ? Language.XPath
        : Language.Path;

    /// <summary>Null unless the text is one of the statements about links, which no other language can read.</summary>
    public static Language? OfStatement(string text) =>
        text.AsSpan().TrimEnd() is not [.., '.'] ? null
        : LinkCheck().IsMatch(text) ? Language.Check
        : IsLinkReport(text) ? Language.Schema
        : null;

    /// <summary>Whether a query of the schema language asks for cycles or a route.</summary>
    public static bool IsLinkReport(string text) => LinkReport().IsMatch(text);

    private static bool HasRuleSign(string text) => RuleSigns().IsMatch(CommentsAndStrings().Replace(text, " "));

    [GeneratedRegex(@"\A\s*((broken|external)\s+)?links\.\s*\z")]
    private static partial Regex LinkCheck();

    [GeneratedRegex(@"\A\s*(cycles\.?\s*\z|route\s+[""'])")]
    private static partial Regex LinkReport();

    [GeneratedRegex(@"[:?]-(?!>)")]
    private static partial Regex RuleSigns();

    [GeneratedRegex(@"%[^\r\n]*|""([^""\\]|\\.)*""?|'[^']*'?|`[^`]*`?")]
    private static partial Regex CommentsAndStrings();

    [GeneratedRegex(@"\A(?>(\s|%.*\n)*)(select|SELECT)\b")]
    private static partial Regex SelectStart();

    // Atomic groups keep these linear. NonBacktracking would too, but building it takes longer than a small query.
    [GeneratedRegex(@"\A(?>[\s(]*)(\.*/|[a-mo-z][a-z-]*\(|(name|not|normalize-space|namespace-uri|number)\()"
        + @"|[^:]//|\w::|/\.\.|[/@]\*|\b(text|last|position|comment|node)\(\)")]
    private static partial Regex XPathSigns();
}
