using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Formats.Toml;

/// <summary>Reads TOML as the JSON that it stands for.</summary>
internal static class TomlSource
{
    /// <summary>The parser recurses on arrays and inline tables, so they get less than the nesting limit.</summary>
    private const int DeepestValue = 200;

    /// <summary>About what the parser's syntax tree takes.</summary>
    private const int BytesPerCharacter = 60;

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        var top = TomlTables.Gather(Parse(text.ReadLines()));
        var tree = new DataTree(context);
        var open = new Stack<IEnumerator<KeyValuePair<string, TomlValue>>>();
        Add(top);
        while (open.TryPeek(out var children))
        {
            if (children.MoveNext())
            {
                if (tree.ExpectsKey) tree.AddKey(children.Current.Key);
                Add(children.Current.Value);
            }
            else
            {
                open.Pop();
                tree.End();
            }
        }
        return tree.Finish();

        void Add(TomlValue value)
        {
            tree.MoveTo(value.Line);
            switch (value)
            {
                case TomlScalar scalar:
                    tree.AddScalar(scalar.Kind, scalar.Text);
                    break;
                case TomlTable table:
                    tree.StartObject();
                    open.Push(table.Members.GetEnumerator());
                    break;
                case TomlArray array:
                    tree.StartArray();
                    open.Push(array.Items.Select(item => KeyValuePair.Create("", item)).GetEnumerator());
                    break;
            }
        }
    }

    private static DocumentSyntax Parse(string text)
    {
        Budget.Reserve((long)text.Length * BytesPerCharacter);
        try
        {
            // The rules on defining a key twice are checked while the tables are gathered, where the work can be stopped.
            var syntax = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = DeepestValue }, "", validate: false);
            return syntax.HasErrors ? throw FirstError(syntax.Diagnostics) : syntax;
        }
        catch (TomlException error)
        {
            throw error.Diagnostics.HasErrors ? FirstError(error.Diagnostics) : ProblemException.BadInput(error.Message);
        }
        catch (ArgumentOutOfRangeException)
        {
            // The parser fails as it words its message about an escape that the text ends in.
            throw ProblemException.BadInput("an escape in a string is cut short or not valid");
        }
    }

    private static ProblemException FirstError(DiagnosticsBag diagnostics)
    {
        var first = diagnostics.Where(found => found.Kind == DiagnosticMessageKind.Error).MinBy(found => found.Span.Offset)!;
        return ProblemException.BadInput(first.Message.ReplaceLineEndings(" "), TomlTables.PositionOf(first.Span));
    }
}
