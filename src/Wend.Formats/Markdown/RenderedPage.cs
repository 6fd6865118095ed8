using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.EmphasisExtras;
using Markdig.Extensions.Tables;
using Markdig.Renderers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using Wend.Graph;

namespace Wend.Formats.Markdown;

/// <summary>The HTML of some Markdown, with the line of the source that each of its lines came from.</summary>
internal sealed partial class RenderedPage
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .UsePreciseSourceLocation()
        .UsePipeTables(new PipeTableOptions { UseHeaderForColumnCount = true })
        .UseEmphasisExtras(EmphasisExtraOptions.Strikethrough)
        .UseAutoLinks()
        .UseTaskLists()
        .UseFootnotes()
        .Use<MarkdownWatch>()
        .Build();

    private readonly StringBuilder _html = new("<!doctype html><body>");
    private readonly List<Mark> _marks = [];
    private readonly Dictionary<string, int> _lastEndTags = new(StringComparer.OrdinalIgnoreCase);
    private readonly Expansion _expansion = Expansion.Current;
    private readonly string _source;
    private readonly int[] _lines;
    private int _charged;

    public RenderedPage(string source)
    {
        _source = source;
        MarkdownWatch.ChargeFor(source);
        using var writer = new StringWriter(_html, CultureInfo.InvariantCulture);
        var renderer = new HtmlRenderer(writer);
        Pipeline.Setup(renderer);
        renderer.ObjectWriteBefore += (_, next) => Prepare(next);
        try
        {
            renderer.Render(Markdig.Markdown.Parse(source, Pipeline));
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or IndexOutOfRangeException)
        {
            // Markdig refuses deep nesting in this way.
            throw ProblemException.BadInput($"the Markdown cannot be read: {error.Message}");
        }
        Html = _html.ToString();
        _lines = [.. FindLines()];
    }

    public string Html { get; }

    /// <summary>The ids that headings give themselves with <c>{#id}</c>.</summary>
    public HashSet<string> OwnIds { get; } = [];

    public long SourceLineOf(long htmlLine) => _lines[Math.Clamp(htmlLine - 1, 0, _lines.Length - 1)];

    private void Prepare(MarkdownObject next)
    {
        // A short reference can repeat a long definition.
        _expansion.Charge(_html.Length - _charged);
        _charged = _html.Length;
        if (next is HeadingBlock heading) TakeOwnId(heading);
        if (next is HtmlInline tag) EscapeIfNeverClosed(tag);

        var isInline = next is LinkInline or EmphasisInline or (LeafInline and not LineBreakInline);
        if (!isInline && next is not (Block and not (MarkdownDocument or LinkReferenceDefinitionGroup))) return;
        var mark = new Mark(_html.Length, next.Line + 1, isInline, IsRaw: next is HtmlBlock or HtmlInline);

        // A code span or a link may have lost a line break. One inside its end tag makes up for that, and changes no text.
        if (isInline && _marks is [.., { IsInline: true, IsRaw: false } last] && last.Line < mark.Line && EndsWithSpan())
        {
            _html.Length--;
            _html.Append("\n>");
            mark = mark with { Offset = _html.Length };
        }
        _marks.Add(mark);
    }

    private bool EndsWithSpan() => _html.ToString(_html.Length - 7, 7) is "</code>" or [.., '<', '/', 'a', '>'];

    private void TakeOwnId(HeadingBlock heading)
    {
        var last = heading.Inline?.Reverse().TakeWhile(inline => inline is LiteralInline).Reverse().ToList() ?? [];
        var text = string.Concat(last);
        if (OwnId().Match(text) is not { Success: true } own) return;
        OwnIds.Add(heading.GetAttributes().Id = own.Groups["id"].Value);
        last.ForEach(literal => literal.Remove());
        heading.Inline!.AppendChild(new LiteralInline(text[..own.Index].TrimEnd()) { Line = heading.Line });
    }

    // Prose that mentions <script> would otherwise lose the rest of the page to it. GitHub shows such a tag as text.
    private void EscapeIfNeverClosed(HtmlInline tag)
    {
        if (SwallowingTag().Match(tag.Tag) is not { Success: true } start) return;
        var name = start.Groups["name"].Value;
        if (!_lastEndTags.TryGetValue(name, out var end))
        {
            _lastEndTags[name] = end = _source.LastIndexOf("</" + name, StringComparison.OrdinalIgnoreCase);
        }
        if (end < tag.Span.Start) tag.Tag = "&lt;" + tag.Tag[1..];
    }

    private IEnumerable<int> FindLines()
    {
        var (next, line, isRaw) = (0, 1, false);
        for (var start = 0; start < Html.Length;)
        {
            var end = Html.IndexOf('\n', start) is >= 0 and var found ? found : Html.Length;

            // A block is marked before the line break that starts it, and an inline knows its line best.
            Mark? best = null;
            var goesOn = isRaw;
            for (; next < _marks.Count && _marks[next].Offset < end; next++)
            {
                if (best is not { IsInline: true }) best = _marks[next];
                isRaw = _marks[next].IsRaw;
            }

            // Raw HTML is copied line for line. Any other line without a mark opens what comes next, as a table's row does.
            yield return line = best?.Line ?? (goesOn ? line + 1 : next < _marks.Count ? _marks[next].Line : line);
            start = end + 1;
        }
    }

    [GeneratedRegex(@"\{:?\s*#(?<id>[^\s{}]+)(\s[^{}]*)?\}\s*\z")]
    private static partial Regex OwnId();

    [GeneratedRegex(
        @"\A<(?<name>title|textarea|style|xmp|iframe|noembed|noframes|script|plaintext|template|select)[\s/>]",
        RegexOptions.IgnoreCase)]
    private static partial Regex SwallowingTag();

    /// <summary>What starts at an offset of the HTML came from a line of the source.</summary>
    private readonly record struct Mark(int Offset, int Line, bool IsInline, bool IsRaw);
}
