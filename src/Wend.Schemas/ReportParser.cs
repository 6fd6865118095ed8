using Wend.Engine.Paths.Links;
using Wend.Engine.Runtime;
using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Languages;
using Wend.Schemas.Dtds;
using Wend.Schemas.Graphs;
using Wend.Schemas.Links;
using Wend.Schemas.Types;

namespace Wend.Schemas;

/// <summary>
/// <code>
/// guide [below "path" | labels] | infer [dtd | permitted | required | types] | locate
/// classify "file" | classes "file" [ordered] [csharp] | cycles | route "from" "to"
/// </code>
/// </summary>
internal static class ReportParser
{
    public static IQueryProgram Parse(QuerySpec spec, SchemaFiles files)
    {
        var text = spec.Read();
        IQueryProgram program = text.TryTakeWord("guide") ? TakeGuide(spec, text)
            : text.TryTakeWord("infer") ? TakeInference(spec, text)
            : text.TryTakeWord("locate") ? new LocationProgram(spec)
            : text.TryTakeWord("classify") ? new ConformanceProgram(spec, files.TakeGraphSchema(text), classifies: true)
            : text.TryTakeWord("classes") ? new FixedRows(
                spec, "text", ClassesOf(files.TakeDtd(text), text.TryTakeWord("ordered"), text.TryTakeWord("csharp")))
            : text.TryTakeWord("cycles") ? new LinkedProgram(new CyclesProgram(spec))
            : text.TryTakeWord("route") ? new LinkedProgram(new RouteProgram(spec, TakeName(text), TakeName(text)))
            : throw text.Expected("guide, infer, locate, classify, classes, cycles or route");
        text.TryTake(".");
        return !text.Rest.IsEmpty ? throw text.Expected("the end")
            : spec.From.IsEmpty || program is ConformanceProgram or LocationProgram ? program
            : throw ProblemException.BadInput("this is of all the data, and takes no starts");
    }

    private static ReportProgram TakeGuide(QuerySpec spec, QueryText text) =>
        text.TryTakeWord("labels") ? new(spec, Report.Labels)
        : text.TryTakeWord("below") ? new(spec, Report.Guide) { Parent = text.TakeString() }
        : new(spec, Report.Guide);

    private static PagedProgram TakeInference(QuerySpec spec, QueryText text) =>
        text.TryTakeWord("types") ? new TypesProgram(spec) : new ReportProgram(spec, TakeForm(text));

    private static string TakeName(QueryText text) =>
        text.Next is '"' or '\'' ? text.TakeString() : throw text.Expected("a document's name in quotes");

    private static Report TakeForm(QueryText text) =>
        text.TryTakeWord("dtd") ? Report.Dtd
        : text.TryTakeWord("permitted") ? Report.Permitted
        : text.TryTakeWord("required") ? Report.Required
        : Report.Infer;

    private static IEnumerable<string> ClassesOf(Dtd dtd, bool isOrdered, bool isCSharp)
    {
        var classes = isOrdered ? new OrderedClasses(dtd).All() : new InlinedClasses(dtd).All();
        return isCSharp ? CSharpClasses.LinesOf(classes) : classes.Select(known => $"{known}");
    }
}
