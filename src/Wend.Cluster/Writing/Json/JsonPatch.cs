using System.Buffers;
using System.Text;
using System.Text.Json;
using Wend.Graph;

namespace Wend.Cluster.Writing.Json;

/// <summary>JSON Patch (RFC 6902). The result has no white space or comments, and all else stays as it was written.</summary>
internal static class JsonPatch
{
    /// <summary>Each <c>copy</c> can double a document, so its growth is checked after every operation.</summary>
    private const long MostGrowth = 64 << 20;

    private const string Shape = "a JSON document's patch is a JSON Patch (RFC 6902)";

    private static readonly JsonDocumentOptions Strict = new() { MaxDepth = JsonTree.MostDepth };

    private static readonly JsonDocumentOptions Lenient =
        Strict with { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <exception cref="ProblemException">The patch is malformed, does not fit the document, or is over a limit.</exception>
    public static string Apply(string document, string patch)
    {
        try
        {
            using var written = ParsePatch(patch);
            PatchOperation[] operations =
                [.. written.RootElement.EnumerateArray().Select((operation, at) => PatchOperation.Read(operation, at + 1))];
            using var parsed = JsonDocument.Parse(document, Lenient);

            var tree = JsonTree.Of(parsed.RootElement);
            var mostLength = tree.Length + JsonTree.Of(written.RootElement).Length + MostGrowth;
            foreach (var operation in operations)
            {
                tree = operation.ApplyTo(tree);
                if (tree.Length > mostLength) throw new ProblemException(ProblemKind.OverLimit, "a patch may copy at most 64 MB");
            }

            var output = new ArrayBufferWriter<byte>();
            tree.Write(output, depth: 0);
            return Encoding.UTF8.GetString(output.WrittenSpan);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            // The document is too deep, or a string has half of a surrogate pair.
            throw ProblemException.BadInput($"the patch cannot be applied: {error.Message}");
        }
    }

    private static JsonDocument ParsePatch(string patch)
    {
        try
        {
            var parsed = JsonDocument.Parse(patch, Strict);
            return parsed.RootElement.ValueKind == JsonValueKind.Array ? parsed : throw ProblemException.BadInput(Shape);
        }
        catch (JsonException)
        {
            throw ProblemException.BadInput(Shape);
        }
    }
}
