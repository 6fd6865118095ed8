using System.Text;
using System.Text.RegularExpressions;
using Wend.Engine.Runtime;
using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Schemas;

namespace Wend.Schemas;

/// <summary>
/// The DTDs and schemas that a query names. A database opens no file, so each travels as a parameter under its name.
/// </summary>
/// <param name="find">Gives a file's text, or null.</param>
/// <param name="limits">For reading them.</param>
internal sealed partial class SchemaFiles(Func<string, string?> find, Limits limits)
{
    public Limits Limits => limits;

    public static SchemaFiles Among(QuerySpec spec) => new(spec.TextOfParameter, spec.Limits);

    public string? Find(string name) => find(name);

    /// <summary>Takes a file's name from a query, and refuses it there if the file is absent.</summary>
    public string TakeName(QueryText query)
    {
        var (start, name) = (query.Mark, SourceName.Normalise(query.TakeString()));
        return find(name) is not null
            ? name
            : throw query.Error($"there is no file '{name}'; give its text as a parameter of that name", start);
    }

    // The text is decoded already, whatever its declaration says.
    public Dtd TakeDtd(QueryText query) => XmlSource.ReadDtd(
        TakeName(query), part => find(part) is { } text ? Encoding.UTF8.GetBytes(Declaration().Replace(text, "")) : null, limits);

    public GraphSchema TakeGraphSchema(QueryText query)
    {
        var name = TakeName(query);
        return SchemaParser.Parse(name, find(name)!, limits);
    }

    [GeneratedRegex(@"\A<\?xml\s[^>\n]*>")]
    private static partial Regex Declaration();
}
