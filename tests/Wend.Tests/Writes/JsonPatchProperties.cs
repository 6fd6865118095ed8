using System.Text.Json;
using Wend.Cluster.Writing.Json;
using Wend.Graph;
using Wend.Tests.Model;

namespace Wend.Tests.Writes;

public class JsonPatchProperties
{
    private static readonly string[] Ops = ["add", "remove", "replace", "move", "copy", "test"];
    private static readonly string[] Names = ["a", "b", "", "0", "01", "-", "a/b", "~", "~1", "é"];
    private static readonly string[] OddEndings =
        ["/-", "/0", "/1", "/2", "/00", "/01", "/+1", "/-1", "/1e0", "/a", "/", "/~2", "x"];

    private static readonly string[] Scalars =
    [
        "0", "-0.0", "1", "1.0", "10e-1", "-1", "100", "1E+2", "1e300", "10e299", "2e300", "1e400", "1e-40", "0.1e-39", "2e-40",
        "9007199254740992", "9007199254740993", "\"1\"", "\"a\"", "\"\\u0061\"", "true", "false", "null",
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 10)];

    [Theory, MemberData(nameof(Seeds))]
    public void A_patch_gives_the_models_text_or_fails_where_the_model_does(int seed)
    {
        var random = new Random(seed);
        for (var round = 0; round < 200; round++)
        {
            var document = RandomJson(random, depth: 3);
            var model = new ModelPatch(document);
            List<string> accepted = [];
            for (var step = 0; step < 12; step++)
            {
                var before = $"{model.Root}";
                var op = Pick(random, Ops);
                var (path, there) = RandomPointer(random, model.Root);
                var from = RandomPointer(random, model.Root).Pointer;
                var value = op == "test" && random.Next(4) > 0 ? Similar(random, there) : RandomJson(random, depth: 2);
                var operation = $$"""{"op":"{{op}}","path":"{{path}}","from":"{{from}}","value":{{value}}}""";
                var patch = $"[{string.Join(',', [.. accepted, operation])}]";

                var isError = Record.Exception(() => model.Apply(op, path, from, value)) is InvalidOperationException;

                Assert.Equal((document, patch, isError ? null : $"{model.Root}"), (document, patch, ResultOf(document, patch)));
                if (isError) model = new ModelPatch(before);
                else accepted.Add(operation);
            }
        }
    }

    private static string? ResultOf(string document, string patch)
    {
        try
        {
            return JsonPatch.Apply(document, patch);
        }
        catch (ProblemException)
        {
            return null;
        }
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static string RandomJson(Random random, int depth)
    {
        var names = Names.OrderBy(_ => random.Next()).Take(random.Next(4));
        return random.Next(depth == 0 ? 1 : 4) switch
        {
            0 => Pick(random, Scalars),
            1 => $"{{{string.Join(',', names.Select(name => $"\"{name}\":{RandomJson(random, depth - 1)}"))}}}",
            _ => $"[{string.Join(',', names.Select(_ => RandomJson(random, depth - 1)))}]",
        };
    }

    /// <summary>The value with its members shuffled, or a scalar's neighbour, which is equal to it or nearly so.</summary>
    private static string Similar(Random random, ModelJson value) => value.Kind switch
    {
        JsonValueKind.Object => $"{value with { Children = [.. value.Children.OrderBy(_ => random.Next())] }}",
        JsonValueKind.Array => $"[{string.Join(',', value.Children.Select(item => Similar(random, item.Value)))}]",
        _ => Scalars[Math.Clamp(Array.IndexOf(Scalars, value.Scalar) + random.Next(-1, 2), 0, Scalars.Length - 1)],
    };

    /// <summary>A pointer to some value, or to just beyond it.</summary>
    private static (string Pointer, ModelJson Near) RandomPointer(Random random, ModelJson value)
    {
        var pointer = "";
        while (value.Children.Count > 0 && random.Next(4) > 0)
        {
            var at = random.Next(value.Children.Count);
            var name = value.Children[at].Name.Replace("~", "~0").Replace("/", "~1");
            pointer += value.Kind == JsonValueKind.Array ? $"/{at}" : $"/{name}";
            value = value.Children[at].Value;
        }
        return (random.Next(3) == 0 ? pointer + Pick(random, OddEndings) : pointer, value);
    }
}
