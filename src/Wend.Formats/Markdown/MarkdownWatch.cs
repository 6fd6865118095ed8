using Markdig;
using Markdig.Helpers;
using Markdig.Parsers;
using Markdig.Renderers;
using Wend.Graph;

namespace Wend.Formats.Markdown;

/// <summary>
/// Holds Markdig to the limit on expansion, and lets a write's budget stop it. As a parser it matches nothing, but it is asked
/// first wherever the others may start a long search.
/// </summary>
internal sealed class MarkdownWatch : InlineParser, IMarkdownExtension
{
    private const int SearchedPerByte = 8;
    private const int BytesPerCell = 64;

    public MarkdownWatch() => OpeningCharacters = [']', '<', '`', '|', 'h', 'w'];

    /// <summary>Charges beforehand for the work that grows with the square of the text.</summary>
    public static void ChargeFor(ReadOnlySpan<char> text)
    {
        var (expansion, columns) = (Expansion.Current, 0);
        foreach (var range in text.Split('\n'))
        {
            // A table's short rows are filled up to the width of the row of dashes.
            var line = text[range];
            if (line.IsWhiteSpace()) columns = 0;
            else if (!line.ContainsAnyExcept("|-:> \t")) columns = Math.Max(columns, line.Count('|'));
            expansion.Charge((long)BytesPerCell * Math.Max(0, columns - line.Count('|')));

            // The end of each URL may be looked for as far as the next space.
            foreach (var part in line.Split(' '))
            {
                var word = line[part];
                long urlCount = word.Count("](") + word.Count("www.") + word.Count("://");
                expansion.Charge(urlCount * word.Length / SearchedPerByte);
            }
        }
    }

    public void Setup(MarkdownPipelineBuilder pipeline) => pipeline.InlineParsers.Insert(0, this);

    public void Setup(MarkdownPipeline pipeline, IMarkdownRenderer renderer)
    {
    }

    public override bool Match(InlineProcessor processor, ref StringSlice slice)
    {
        Expansion.Current.Audit();
        return false;
    }
}
