using System.Text.Json;
using Wend.Graph;

namespace Wend.Cluster.Writing.Json;

/// <summary>One well-formed operation of a JSON Patch.</summary>
/// <param name="Number">Counted from 1, for messages.</param>
/// <param name="Op">One of the six names of RFC 6902.</param>
/// <param name="Path">Where it acts.</param>
/// <param name="From">Only for <c>move</c> and <c>copy</c>.</param>
/// <param name="Value">Only for <c>add</c>, <c>replace</c> and <c>test</c>.</param>
internal sealed record PatchOperation(int Number, string Op, JsonPointer Path, JsonPointer? From, JsonElement Value)
{
    /// <exception cref="ProblemException">No document could take it.</exception>
    public static PatchOperation Read(JsonElement written, int number)
    {
        if (written.ValueKind != JsonValueKind.Object) throw Malformed("is not an object");
        var op = Text("op");
        var path = Pointer("path");
        var operation = op switch
        {
            "add" or "replace" or "test" => new PatchOperation(number, op, path, null, Member("value")),
            "move" or "copy" => new PatchOperation(number, op, path, Pointer("from"), default),
            "remove" => new PatchOperation(number, op, path, null, default),
            _ => throw Malformed("has an 'op' that is not add, remove, replace, move, copy or test"),
        };
        if (op == "move" && path.IsInside(operation.From!)) throw Malformed("moves a value into itself");
        if (op == "remove" && path.Tokens is []) throw Malformed("removes the whole document");
        return operation;

        ProblemException Malformed(string fault) => ProblemException.BadInput($"operation {number} of the JSON Patch {fault}");

        JsonElement Member(string name) => written.EnumerateObject().Where(member => member.NameEquals(name)).ToArray() switch
        {
            [var only] => only.Value,
            [] => throw Malformed($"has no '{name}'"),
            _ => throw Malformed($"has '{name}' twice"),
        };

        string Text(string name) => Member(name) is { ValueKind: JsonValueKind.String } text
            ? text.GetString()!
            : throw Malformed($"needs a string as its '{name}'");

        JsonPointer Pointer(string name) => JsonPointer.Parse(Text(name)) switch
        {
            null => throw Malformed($"needs a JSON Pointer, such as /books/0, as its '{name}'"),
            { Tokens.Length: > JsonTree.MostDepth } => throw Malformed($"points more than {JsonTree.MostDepth} levels deep"),
            var pointer => pointer,
        };
    }

    /// <exception cref="ProblemException">This document cannot take it.</exception>
    public JsonTree ApplyTo(JsonTree document) => Op switch
    {
        "add" => Add(document, JsonTree.Of(Value)),
        "remove" => Remove(document, Path),
        "replace" => Replace(document, JsonTree.Of(Value)),
        "copy" => Add(document, Find(document, From!)),
        "move" => Move(document),
        _ => Find(document, Path).IsEqualTo(Value) ? document : throw Failed($"'{Path.Text}' has another value"),
    };

    /// <summary>Changes the container of the last token, and makes anew each one above it. Null if there is none.</summary>
    private static JsonContainer? Change(
        JsonTree? tree, ReadOnlySpan<string> tokens, Func<JsonContainer, string, JsonContainer?> change)
    {
        if (tree?.Container is not { } container) return null;
        if (tokens is [var last]) return change(container, last);

        var child = Change(container.Find(tokens[0]), tokens[1..], change);
        return child is null ? null : container.Replace(tokens[0], child);
    }

    private JsonTree Find(JsonTree document, JsonPointer pointer) =>
        pointer.Tokens.Aggregate(document, (tree, token) => tree.Container?.Find(token) ?? throw Absent(pointer));

    private JsonTree Add(JsonTree document, JsonTree value) => Path.Tokens is []
        ? value
        : Change(document, Path.Tokens, (parent, token) => parent.Add(token, value))
            ?? throw Failed($"nothing can be added at '{Path.Text}'");

    private JsonTree Replace(JsonTree document, JsonTree value) => Path.Tokens is []
        ? value
        : Change(document, Path.Tokens, (parent, token) => parent.Replace(token, value)) ?? throw Absent(Path);

    private JsonContainer Remove(JsonTree document, JsonPointer pointer) =>
        Change(document, pointer.Tokens, (parent, token) => parent.Remove(token)) ?? throw Absent(pointer);

    // The target is looked for in what the removal leaves, where later items of an array have moved up.
    private JsonTree Move(JsonTree document)
    {
        var value = Find(document, From!);
        return From!.Text == Path.Text ? document : Add(Remove(document, From), value);
    }

    private ProblemException Absent(JsonPointer pointer) => Failed($"'{pointer.Text}' names no single value");

    private ProblemException Failed(string reason) =>
        new(ProblemKind.Conflict, $"operation {Number} of the patch failed: {reason}");
}
