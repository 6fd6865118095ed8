using System.Diagnostics;
using System.Globalization;
using Tomlyn.Syntax;
using Wend.Graph;
using Wend.Graph.Documents;
using TextPosition = Wend.Graph.TextPosition;

namespace Wend.Formats.Toml;

/// <summary>A table's members may be spread over a file, under headers and dotted keys. This brings them together.</summary>
internal static class TomlTables
{
    public static TomlTable Gather(DocumentSyntax syntax)
    {
        var top = new TomlTable(1) { Origin = TableOrigin.Header };
        foreach (var pair in syntax.KeyValues) Assign(top, pair);
        foreach (var section in syntax.Tables)
        {
            var table = OpenSection(top, section);
            foreach (var pair in section.Items) Assign(table, pair);
        }
        return top;
    }

    public static TextPosition PositionOf(SourceSpan span) =>
        new(Math.Max(0, span.Start.Line) + 1, Math.Max(0, span.Start.Column) + 1);

    private static TomlTable OpenSection(TomlTable top, TableSyntaxBase section)
    {
        var (steps, at) = (StepsOf(section.Name!), PositionOf(section.Name!.Span));
        var parent = top;
        foreach (var step in steps[..^1])
        {
            parent = parent.Members.GetValueOrDefault(step) switch
            {
                null => AddTable(parent, step, TableOrigin.Implied, at),
                TomlTable { Origin: not TableOrigin.Inline } table => table,
                TomlArray { IsOfHeaders: true } array => (TomlTable)array.Items[^1],
                _ => throw DefinedTwice(step, at),
            };
        }

        var name = steps[^1];
        if (section is TableArraySyntax) return AddToArray(parent, name, at);
        switch (parent.Members.GetValueOrDefault(name))
        {
            case null:
                return AddTable(parent, name, TableOrigin.Header, at);
            case TomlTable { Origin: TableOrigin.Implied } implied:
                implied.Origin = TableOrigin.Header;
                return implied;
            default:
                throw DefinedTwice(name, at);
        }
    }

    private static TomlTable AddToArray(TomlTable parent, string name, TextPosition at)
    {
        parent.Members.TryAdd(name, new TomlArray(at.Line, IsOfHeaders: true));
        if (parent.Members[name] is not TomlArray { IsOfHeaders: true } array) throw DefinedTwice(name, at);
        var item = new TomlTable(at.Line) { Origin = TableOrigin.Header };
        array.Items.Add(item);
        return item;
    }

    private static void Assign(TomlTable table, KeyValueSyntax pair)
    {
        var (steps, at) = (StepsOf(pair.Key!), PositionOf(pair.Key!.Span));
        foreach (var step in steps[..^1])
        {
            table = table.Members.GetValueOrDefault(step) switch
            {
                null => AddTable(table, step, TableOrigin.DottedKey, at),
                TomlTable { Origin: TableOrigin.DottedKey } dotted => dotted,
                _ => throw DefinedTwice(step, at),
            };
        }
        if (!table.Members.TryAdd(steps[^1], ValueOf(pair.Value!))) throw DefinedTwice(steps[^1], at);
    }

    private static TomlTable AddTable(TomlTable parent, string name, TableOrigin origin, TextPosition at)
    {
        var table = new TomlTable(at.Line) { Origin = origin };
        parent.Members.Add(name, table);
        return table;
    }

    private static TomlValue ValueOf(ValueSyntax value)
    {
        Expansion.Current.Charge(1);
        var line = PositionOf(value.Span).Line;
        switch (value)
        {
            case InlineTableSyntax braces:
                var table = new TomlTable(line) { Origin = TableOrigin.Inline };
                foreach (var item in braces.Items) Assign(table, item.KeyValue!);
                return table;
            case ArraySyntax brackets:
                var array = new TomlArray(line, IsOfHeaders: false);
                array.Items.AddRange(brackets.Items.Select(item => ValueOf(item.Value!)));
                return array;
            default:
                var (kind, text) = ScalarOf(value);
                return new TomlScalar(line, kind, text);
        }
    }

    // Numbers are spelled as in JSON, so that 1_000 and 0b11 are numbers to every test. A date is text, as it is there.
    private static (NodeKind Kind, string Text) ScalarOf(ValueSyntax value) => value switch
    {
        StringValueSyntax text => (NodeKind.String, text.Value ?? ""),
        BooleanValueSyntax truth => (NodeKind.Boolean, truth.Value ? "true" : "false"),
        IntegerValueSyntax whole => (NodeKind.Number, whole.Value.ToString(CultureInfo.InvariantCulture)),
        FloatValueSyntax number => (NodeKind.Number, number.Token!.Text!.Replace("_", "").TrimStart('+')),
        DateTimeValueSyntax date => (NodeKind.String, date.Token!.Text!),
        _ => throw new UnreachableException($"TOML has no {value.Kind} value"),
    };

    private static string[] StepsOf(KeySyntax key) => [NameOf(key.Key!), .. key.DotKeys.Select(step => NameOf(step.Key!))];

    private static string NameOf(BareKeyOrStringValueSyntax key) =>
        key is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)key).Value ?? "";

    private static ProblemException DefinedTwice(string key, TextPosition at) =>
        ProblemException.BadInput($"the key '{key}' is defined twice", at);
}
