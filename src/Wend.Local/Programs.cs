using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Programs;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;
using Wend.Local.Exports;
using Wend.Schemas;
using Wend.Schemas.Checks;
using Wend.Schemas.Graphs;
using Wend.Schemas.Nearness;

namespace Wend.Local;

/// <summary>Compiles a query in any language.</summary>
internal static class Programs
{
    /// <exception cref="ProblemException">The query is malformed or over a limit.</exception>
    public static IQueryProgram Compile(QuerySpec spec, Attachments? attached = null) =>
        Compile(spec, SchemaFiles.Among(spec), attached);

    public static IQueryProgram Compile(QuerySpec spec, SchemaFiles files, Attachments? attached = null)
    {
        var program = OfLanguage(spec, files, attached);
        if (spec.ReadSchema() is { } schema) program = new CastingProgram(program, schema);
        return new ExportingProgram(program, attached ?? Attachments.None);
    }

    private static IQueryProgram OfLanguage(QuerySpec spec, SchemaFiles files, Attachments? attached) => spec switch
    {
        { Language: Language.Auto } when LanguageHints.OfStatement(spec.Text) is { } meant =>
            OfLanguage(spec with { Language = meant }, files, attached),
        { Language: Language.Search, Pairs: false, Edges: false, Fragments: false, Why: false } => new NearnessProgram(spec),
        { Language: Language.Search } =>
            throw ProblemException.BadInput("a search has no pairs, edges, fragments or derivations"),
        { Find: not null } or { Within: not null } or { IsByLinks: true } =>
            throw ProblemException.BadInput("find, within and by are only for the language search"),
        { Language: not (Language.Check or Language.Schema) } => Compiler.Compile(spec, attached),
        { Pairs: true } or { Witness: true } or { Edges: true } or { Why: true } =>
            throw ProblemException.BadInput("checks and schemas have no pairs, witnesses or derivations"),
        { Language: Language.Check } => new CheckParser(spec, files).Parse(),
        _ => ReportParser.Parse(spec, files),
    };
}
