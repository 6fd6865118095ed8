using Wend.Engine.Paths.Links;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages;
using Wend.Schemas.Graphs;

namespace Wend.Schemas.Checks;

/// <summary>
/// Reads the statements of a check, each of which ends with a full stop:
/// <code>
/// valid | links | broken links | external links
/// dtd "file" | xsd "file" | schema "file" | refines "file" "file" | a constraint | a rule
/// </code>
/// </summary>
internal sealed class CheckParser(QuerySpec spec, SchemaFiles files)
{
    private readonly QueryText _text = spec.Read();

    // Only the whole is counted or cut short.
    private readonly QuerySpec _ofPart = spec with { CountOnly = false, Limit = long.MaxValue, Analyse = false };
    private readonly List<IQueryProgram> _parts = [];
    private DocumentChecks _documents = new();

    public CheckProgram Parse()
    {
        _text.HasComments = true;
        var constraints = new Constraints(_text, spec.Prefixes);
        if (_text.Rest.IsEmpty) throw _text.Expected("a statement, such as 'links.',");
        var statementCount = 0;
        for (; !_text.Rest.IsEmpty; statementCount++)
        {
            Budget.Checkpoint();
            if (!TryTakeCheck()) constraints.Take();
            if (!_text.Rest.IsEmpty) _text.Take(".");
        }

        if (_documents.LinkRows == LinkRowKind.External && statementCount > 1)
        {
            throw ProblemException.BadInput("external links are no violations, so they go with no other statement");
        }
        if (!spec.From.IsEmpty && !_parts.OfType<ConformanceProgram>().Any())
        {
            throw ProblemException.BadInput("only a graph schema's check takes starts");
        }
        var documents = new DocumentCheckProgram(_ofPart, _documents);

        // Validity needs the links too, since an ID may be in another part of a book.
        if (_documents != new DocumentChecks()) _parts.Insert(0, new LinkedProgram(documents));
        if (!constraints.IsEmpty) _parts.Add(new ConstraintProgram(_ofPart with { From = [] }, constraints));
        return new CheckProgram(spec, [.. _parts], LinkRows.ColumnsOf(_documents.LinkRows));
    }

    private bool TryTakeCheck()
    {
        var start = _text.Mark;
        var word = _text.TakeName();
        switch (word, _text.Next)
        {
            case ("valid", '.' or '\0'): _documents = _documents with { OwnDtds = true }; break;
            case ("links", '.' or '\0'): _documents = _documents with { Links = true }; break;
            case ("broken" or "external", 'l') when _text.TryTakeWord("links"):
                var kind = word == "broken" ? LinkRowKind.Detailed : LinkRowKind.External;
                _documents = _documents with { Links = true, LinkRows = kind };
                break;
            case ("dtd", '"' or '\''): _documents = _documents with { Dtds = [.. _documents.Dtds, files.TakeDtd(_text)] }; break;
            case ("xsd", '"' or '\''):
                _documents = _documents with { Xsds = [.. _documents.Xsds, new Xsd(files.TakeName(_text), files)] };
                break;
            case ("schema", '"' or '\''):
                _parts.Add(new ConformanceProgram(_ofPart, files.TakeGraphSchema(_text), classifies: false));
                break;
            case ("refines", '"' or '\''):
                var obstacle = Refinement.ObstacleTo(files.TakeGraphSchema(_text), files.TakeGraphSchema(_text));
                _parts.Add(new FixedRows(_ofPart, "reason", obstacle is null ? [] : [obstacle]));
                break;
            default:
                _text.Offset = start;
                return false;
        }

        return true;
    }
}
