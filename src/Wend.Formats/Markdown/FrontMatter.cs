using System.Text;
using System.Text.RegularExpressions;
using Wend.Formats.Text;
using Wend.Formats.Yaml;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Markdown;

/// <summary>The YAML mapping between two lines of dashes that may open a Markdown file.</summary>
internal static partial class FrontMatter
{
    /// <summary>The rest starts with an empty line for each that was taken, so that both parts keep their line numbers.</summary>
    public static (Document? Matter, string Body) Split(string text, ReadContext context)
    {
        if (Opening().Match(text) is not { Success: true } opening) return (null, text);
        if (Closing().Match(text, opening.Length) is not { Success: true } closing) return (null, text);

        var end = closing.Index + closing.Length;
        var body = new string('\n', text.AsSpan(0, end).Count('\n')) + text[end..];
        try
        {
            var matter = ReadYaml(text[..closing.Index], context);

            // Anything else is text between two rules.
            return matter.KindOf(0) == NodeKind.Object ? (matter, body) : (null, text);
        }
        catch (ProblemException problem) when (problem.Kind == ProblemKind.BadInput)
        {
            context.Warn($"its front matter is not YAML, so it is read as text ({problem.Message})");
            return (null, text);
        }
    }

    private static Document ReadYaml(string yaml, ReadContext context)
    {
        using var bytes = new PeekedStream(new MemoryStream(Encoding.UTF8.GetBytes(yaml)), 1);
        using var text = new Utf8Stream(bytes, new(Encoding.UTF8, 0, MayBeLegacy: false, ReplacesBadBytes: true), context.Warn);
        return YamlSource.Read(text, context with { Format = Format.Yaml });
    }

    [GeneratedRegex(@"\A---[ \t]*\n")]
    private static partial Regex Opening();

    [GeneratedRegex(@"^(---|\.\.\.)[ \t]*$", RegexOptions.Multiline)]
    private static partial Regex Closing();
}
