using Wend.Graph;

namespace Wend.Languages.Rules;

/// <summary>
/// The clauses that speak of sources. A predicate may be called <c>extern</c>, <c>fuse</c> or <c>export</c> too, but no name or
/// string follows that.
/// <code>
/// clause = "extern" name "(" ["+"] Variable, ... ")" "=" name [string] string
///        | atom "=>" atom, ...
///        | "fuse" Variable "by" atom
///        | "export" name
///        | "export" string object [":-" body]
/// </code>
/// </summary>
internal sealed class MediatorParser(QueryText text, ExpressionParser terms)
{
    public WrittenRule? TryParseDeclaration()
    {
        var start = text.Mark;
        if (text.TryTakeWord("extern") && char.IsLetter(text.Next)) return ParseExtern(start);
        text.Offset = start;
        if (text.TryTakeWord("fuse") && terms.IsAtVariable)
        {
            var fused = terms.ParseVariable();
            if (!text.TryTakeWord("by")) throw text.Expected("'by'");
            return new WrittenRule(start, ParseAtom(), null, [], []) { Fused = fused };
        }
        text.Offset = start;
        if (text.TryTakeWord("export") && char.IsLetter(text.Next))
        {
            return new WrittenRule(start, null, null, [], []) { ExportedLabel = text.TakeName() };
        }
        text.Offset = start;
        return null;
    }

    /// <summary>The head of the object that is an exported document, if that comes next.</summary>
    public Applied? TryParseExportedDocument()
    {
        var start = text.Mark;
        if (!text.TryTakeWord("export") || text.Next is not ('"' or '\''))
        {
            text.Offset = start;
            return null;
        }

        var (offset, name) = (text.Mark, SourceName.Normalise(text.TakeString()));
        if (name is "" or "." || name.Contains('#') || name.Any(char.IsControl))
        {
            throw text.Error("a document's name is printable, and has no #", offset);
        }
        return text.Next == '{'
            ? new Applied(Builtins.Export, Fixed.Of(name)) { Offset = start }
            : throw text.Expected("the document's members, in braces");
    }

    /// <summary>For what follows <c>=&gt;</c>.</summary>
    public WrittenRule ParseDescription(int start, Applied source) =>
        new(start, null, null, [new WrittenGoal(Plain(source))], []) { Implied = text.TakeList(ParseAtom) };

    private Applied ParseAtom() => Plain(terms.ParseName() as Applied ?? throw text.Expected("'('"));

    private Applied Plain(Applied atom) => atom.Arguments.OfType<Applied>().FirstOrDefault() is { } computed
        ? throw text.Error("here an argument is a variable or a constant", computed.Offset)
        : atom;

    private WrittenRule ParseExtern(int start)
    {
        var (offset, name) = (text.Mark, text.TakeName());
        text.Take("(");
        var columns = text.TakeList(() => (IsRequired: text.TryTake("+"), Name: terms.ParseVariable()));
        text.Take(")", "',' or ')'");
        text.Take("=");
        var database = char.IsLetter(text.Next) ? text.TakeName() : throw text.Expected("the name of an attached database");
        string TakeQuoted() => text.Next is '"' or '\'' ? text.TakeString() : throw text.Expected("the table's name, in quotes");
        string[] table = [TakeQuoted(), .. text.Next is '"' or '\'' ? (string[])[TakeQuoted()] : []];

        Var[] names = [.. columns.Select(column => column.Name)];
        if (names.Where((column, at) => Array.IndexOf(names, column) < at).FirstOrDefault() is { } repeated)
        {
            throw text.Error("each column needs a name of its own", repeated.Offset);
        }
        int[] required = [.. Enumerable.Range(0, columns.Length).Where(column => columns[column].IsRequired)];
        return new WrittenRule(start, new Applied(name, names) { Offset = offset }, null, [], [])
        {
            Table = new OutsideTable(database, table, names, required),
        };
    }
}
