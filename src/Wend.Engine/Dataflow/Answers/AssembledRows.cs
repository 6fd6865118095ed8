using System.Buffers;
using System.Text.Json;
using Wend.Engine.Dataflow.Objects;
using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>Writes a worker's facts of <see cref="Results.Cells"/> as JSON, with their objects and their derivations.</summary>
/// <param name="assembly">How.</param>
/// <param name="relationOf">Gives a predicate's facts, or null if the plan has no such predicate.</param>
/// <param name="output">Takes a row's sort key and its JSON.</param>
/// <param name="next">Comes after that.</param>
/// <param name="step">The data.</param>
/// <param name="workspace">Whose it is.</param>
internal sealed class AssembledRows(
    RowAssembly assembly, Func<string, Relation?> relationOf, Columns output, Operator next, CurrentStep step,
    Workspace workspace) : IStepped
{
    private const int KeyColumn = 1;
    private const int FirstCell = 2;
    private const int BytesPerWritten = 64;

    private readonly Relation _rows = relationOf(Results.Cells)!;
    private readonly Relation? _members = relationOf(Results.Members);
    private readonly int _cellCount = assembly.Columns?.Length ?? 1;
    private readonly DerivedObjects _objects = new(workspace.Symbols, workspace.Budget);
    private readonly ArrayBufferWriter<byte> _json = new();

    // In a view, a row can change while its cells do not. So it keeps each row as written, and the rows of each object.
    private readonly Dictionary<int, byte[]> _written = [];
    private readonly KeyedRows _rowsByObject = new(1, 2, workspace.Budget);
    private int[] _altered = [];

    public bool IsStirred => _rows.IsTouched || _members?.IsTouched == true;

    public void Apply(bool isAdding)
    {
        if (workspace.IsLive)
        {
            Step(isAdding);
            return;
        }

        if (_members is not null) _objects.Apply(_members);
        var reasons = assembly.Reasons is null ? null : new Derivations(assembly.Reasons, relationOf, step.Data.After, workspace);

        // A derivation is long, so none is written for a row past the limit.
        var numbers = Enumerable.Range(0, _rows.Rows.Count);
        if (assembly.MostRows < _rows.Rows.Count) numbers = numbers.OrderBy(KeyOf, Utf8Text.Order).Take((int)assembly.MostRows);
        foreach (var number in numbers) Emit(number, JsonOf(number, reasons), 1);
    }

    private void Step(bool isAdding)
    {
        if (!isAdding)
        {
            var objects = _members is null ? [] : _objects.Apply(_members);
            _altered = [.. objects.SelectMany(value => _rowsByObject.RowsOf([value]), (_, row) => (int)row[1])];
        }

        var (gone, weight) = (_rows.Changes(isAdded: false), isAdding ? 1 : -1);
        foreach (var number in isAdding ? _rows.Changes(isAdded: true).Union(_altered).Except(gone) : gone.Union(_altered))
        {
            var json = isAdding ? _written[number] = JsonOf(number, null) : _written[number];
            if (!isAdding) _written.Remove(number);
            workspace.Budget.Charge(weight * (BytesPerWritten + (long)json.Length));
            foreach (var cell in _rows.Rows[number])
            {
                if (workspace.Symbols.IsObject(cell)) _rowsByObject.Add([cell, number], weight);
            }
            Emit(number, json, weight);
        }
    }

    private byte[] KeyOf(int number) => Encoded.BytesOf(workspace.Symbols.ListOf(_rows.Rows[number][KeyColumn]));

    private void Emit(int number, byte[] json, int weight)
    {
        output.Frame.Words[output.Slots[0]] = _rows.Rows[number][KeyColumn];
        output.Frame.Set(output.Slots[1], [new Encoded(json)]);
        next.Push(0, weight);
    }

    private byte[] JsonOf(int number, Derivations? reasons)
    {
        Piece[] cells = [.. Enumerable.Range(FirstCell, _cellCount).Select(cell => _objects.PieceOf(_rows.Rows[number][cell]))];
        var page = assembly.Objects == ObjectForm.Pages && cells[0] is Written file ? $"{JsonElement.Parse(file.Json)}" : null;
        var writer = new PieceWriter(_json, workspace.Budget, id => _objects.ContentOf(id, page));
        if (assembly.Objects == ObjectForm.Numbered) writer.NumberShared(cells);

        Action WriterOf(int cell) => () => writer.Write(cells[cell]);
        _json.ResetWrittenCount();
        if (assembly.Columns is null) WriterOf(0)();
        else _json.WriteObject(assembly.Columns.Select((name, cell) => (name, WriterOf(cell))));
        if (reasons is null) return _json.WrittenSpan.ToArray();

        byte[] members = [.. _json.WrittenSpan[..^1]];
        _json.ResetWrittenCount();
        _json.Write(members);
        _json.Write(members.Length > 1 ? ",\"why\":"u8 : "\"why\":"u8);
        reasons.Write(_rows.Rows[number][(FirstCell + _cellCount)..].ToArray(), _json);
        _json.Write("}"u8);
        return _json.WrittenSpan.ToArray();
    }
}
