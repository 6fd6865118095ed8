using System.Buffers;
using System.Globalization;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Indexes;

/// <summary>Reads a path as a <see cref="Twig"/>, if it is one.</summary>
internal sealed class PathTwigs(Limits limits)
{
    public Twig? Of(PathExpression path)
    {
        List<TwigStep> steps = [];
        List<PathExpression> edges = [];
        foreach (var part in Sequence.PartsOf(path))
        {
            if (part.Pieces().All(piece => piece is not Step or EdgeStep { Backward: false }))
            {
                edges.Add(part);
                continue;
            }
            if (part is not TestStep step || Of(step.Condition) is not { } test) return null;
            steps.Add(new DownStep(new Sequence([.. edges]), test, limits));
            edges.Clear();
        }
        if (edges is not []) steps.Add(new DownStep(new Sequence([.. edges]), null, limits));
        return new Twig([.. steps]);
    }

    private TwigTest? Of(Condition condition) => condition switch
    {
        Reaches reaches => Of(reaches.Path),
        Not not => Of(not.Negated) is { } negated ? new NegatedTest(negated) : null,
        Junction junction =>
            junction.Parts.Select(Of).OfType<TwigTest>().ToArray() is var parts && parts.Length == junction.Parts.Length
                ? new JoinedTests(junction is AllOf, parts)
                : null,

        // An index has texts, and does not know which are booleans.
        ComparesBoolean => null,
        TextTest test => new ValueTest($"{test}", NodeText.Instance, test.Holds, test switch
        {
            ComparesText text => ValueTest.Compared(text.Comparison, text.Constant),
            ComparesNumber number =>
                ValueTest.Compared(number.Comparison, double.Parse(number.Constant, CultureInfo.InvariantCulture)),
            ContainsText text => index => index.Containing(text.Part),
            _ => index => index.All(),
        }),
        _ => null,
    };

    private sealed class NodeText : ValueSource
    {
        public static NodeText Instance { get; } = new();

        public override bool HasSome(Document document, int node, ArrayBufferWriter<byte> scratch, ValuePredicate test) =>
            document.TryGetText(node, scratch, out var text) && test(text);
    }
}
