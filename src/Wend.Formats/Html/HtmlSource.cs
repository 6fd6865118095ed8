using System.Buffers;
using System.Text;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;
using Document = Wend.Graph.Documents.Document;

namespace Wend.Formats.Html;

/// <summary>Reads HTML into the tree that a browser with scripts off would build.</summary>
internal static class HtmlSource
{
    /// <summary>It must fit in a string.</summary>
    private const int LongestPage = 1_000_000_000;

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        var (bytes, length) = (ArrayPool<byte>.Shared.Rent((int)Math.Min(text.KnownFileLength ?? 0, 1 << 24) + 1), 0);
        for (int count; (count = text.Read(bytes.AsSpan(length))) > 0;)
        {
            if ((length += count) > LongestPage) throw new ProblemException(ProblemKind.OverLimit, "a page can be at most 1 GB");
            if (length == bytes.Length) Array.Resize(ref bytes, length * 2);
        }

        var document = PlainPage.TryRead(bytes.AsSpan(0, length), context)
            ?? ReadAny(Encoding.UTF8.GetString(bytes, 0, length), context);
        ArrayPool<byte>.Shared.Return(bytes);
        return document;
    }

    public static LinkRole RoleOf(string element, string attribute) =>
        (element, attribute) is ("a", "name") ? LinkRole.Id : LinkRole.None;

    /// <summary>With the full parser.</summary>
    public static Document ReadAny(string text, ReadContext context)
    {
        var watch = new ParserWatch(context.Limits);
        var page = Parse(text, watch, context.Limits);
        var tree = new MarkupTree(context);
        var open = new Stack<(INode Parent, int NextChild)>([(page, 0)]);
        while (open.TryPop(out var place))
        {
            var (parent, next) = place;
            if (next == parent.ChildNodes.Length)
            {
                if (open.Count > 0) tree.EndElement();
                continue;
            }
            open.Push((parent, next + 1));
            switch (parent.ChildNodes[next])
            {
                case IElement element:
                    if (watch.Lines.TryGetValue(element, out var line)) tree.MoveTo(line);
                    StartElement(tree, element);
                    open.Push((element, 0));
                    break;
                case IText characters: tree.AddText(characters.Data); break;
                case IComment comment: tree.AddHidden(NodeKind.Comment, "", comment.Data); break;
            }
        }
        return tree.Finish();
    }

    private static IDocument Parse(string text, ParserWatch watch, Limits limits)
    {
        var parser = new HtmlParser(new HtmlParserOptions
        {
            MaximumDepth = int.MaxValue,
            OnCreated = watch.Created,
            OnToken = (_, _) => watch.CountToken(),
            ShouldEmitAttribute = watch.TakesAttribute,
        });
        IDocument Run() => parser.ParseDocument(text.AsMemory());

        // The parser recurses once for each template that is open at the end of the file.
        return text.Contains("<template", StringComparison.OrdinalIgnoreCase) ? DeepStack.Run(limits, Run) : Run();
    }

    private static void StartElement(MarkupTree tree, IElement element)
    {
        var name = element.LocalName;
        tree.StartElement(name, name, "");
        for (var at = 0; at < element.Attributes.Length; at++)
        {
            var attribute = element.Attributes[at]!;
            var role = RoleOf(name, attribute.Name);
            tree.AddAttribute(attribute.Name, attribute.LocalName, attribute.NamespaceUri ?? "", attribute.Value, role);
            if ((name, attribute.Name) is ("base", "href")) tree.Links.SetBase(attribute.Value);
        }
    }
}
