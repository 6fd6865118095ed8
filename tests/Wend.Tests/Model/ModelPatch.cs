using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Wend.Tests.Model;

/// <summary>A JSON value as plain lists: a scalar's text, or else the children, which in an object have names.</summary>
internal sealed record ModelJson(JsonValueKind Kind, string Scalar, List<(string Name, ModelJson Value)> Children)
{
    public static ModelJson Parse(string text) => Of(JsonElement.Parse(text));

    public override string ToString() => Kind switch
    {
        JsonValueKind.Object => $"{{{string.Join(',', Children.Select(child => $"\"{child.Name}\":{child.Value}"))}}}",
        JsonValueKind.Array => $"[{string.Join(',', Children.Select(child => child.Value))}]",
        _ => Scalar,
    };

    private static ModelJson Of(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => new(json.ValueKind, "", [.. json.EnumerateObject().Select(each => (each.Name, Of(each.Value)))]),
        JsonValueKind.Array => new(json.ValueKind, "", [.. json.EnumerateArray().Select(item => ("", Of(item)))]),
        _ => new(json.ValueKind, json.GetRawText(), []),
    };
}

/// <summary>RFC 6902 as its text has it, by changing lists in place. Whatever it calls an error throws.</summary>
internal sealed partial class ModelPatch(string document)
{
    public ModelJson Root { get; private set; } = ModelJson.Parse(document);

    /// <exception cref="InvalidOperationException">The operation is an error.</exception>
    public void Apply(string op, string path, string from, string value)
    {
        switch (op)
        {
            case "add":
                Add(path, ModelJson.Parse(value));
                break;
            case "remove":
                Remove(path);
                break;
            case "replace":
                Get(path);
                if (Locate(path) is var (parent, token) && parent.Kind == JsonValueKind.Array)
                {
                    parent.Children.RemoveAt(IndexOf(parent, token));
                }
                Add(path, ModelJson.Parse(value));
                break;
            case "move":
                var moved = Get(from);
                Require(!path.StartsWith(from + "/", StringComparison.Ordinal));
                if (from == path) break;
                Remove(from);
                Add(path, moved);
                break;
            case "copy":
                Add(path, ModelJson.Parse($"{Get(from)}"));
                break;
            default:
                Require(AreEqual(Get(path), ModelJson.Parse(value)));
                break;
        }
    }

    private static void Require(bool holds)
    {
        if (!holds) throw new InvalidOperationException();
    }

    private static bool AreEqual(ModelJson one, ModelJson other) =>
        one.Kind == other.Kind && one.Children.Count == other.Children.Count && one.Kind switch
        {
            JsonValueKind.Number => Scaled(one.Scalar) == Scaled(other.Scalar),
            JsonValueKind.String => JsonElement.Parse(one.Scalar).GetString() == JsonElement.Parse(other.Scalar).GetString(),
            JsonValueKind.Array => one.Children.Zip(other.Children).All(pair => AreEqual(pair.First.Value, pair.Second.Value)),
            _ => one.Children.All(left =>
                other.Children.Any(right => left.Name == right.Name && AreEqual(left.Value, right.Value))),
        };

    /// <summary>The number times 10^1000, which is whole for all that the tests use.</summary>
    private static BigInteger Scaled(string number)
    {
        var parts = number.Split('e', 'E');
        var exponent = int.Parse(parts.ElementAtOrDefault(1) ?? "0", CultureInfo.InvariantCulture) + 1000;
        return BigInteger.Parse($"{parts[0]}e{exponent}", NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    private static int IndexOf(ModelJson parent, string token)
    {
        if (parent.Kind == JsonValueKind.Object) return parent.Children.FindIndex(child => child.Name == token);
        Require(parent.Kind == JsonValueKind.Array && (token == "-" || ArrayIndex().IsMatch(token)));
        return token == "-" ? parent.Children.Count : int.Parse(token, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"\A(0|[1-9][0-9]*)\z")]
    private static partial Regex ArrayIndex();

    [GeneratedRegex(@"\A(/([^/~]|~[01])*)*\z")]
    private static partial Regex Pointer();

    /// <summary>Null for the root.</summary>
    private (ModelJson Parent, string Token)? Locate(string path)
    {
        Require(Pointer().IsMatch(path));
        var cut = path.LastIndexOf('/');
        return cut < 0 ? null : (Get(path[..cut]), path[(cut + 1)..].Replace("~1", "/").Replace("~0", "~"));
    }

    private ModelJson Get(string path)
    {
        if (Locate(path) is not var (parent, token)) return Root;
        var at = IndexOf(parent, token);
        Require(at >= 0 && at < parent.Children.Count);
        return parent.Children[at].Value;
    }

    private void Remove(string path)
    {
        Get(path);
        var (parent, token) = Locate(path) ?? throw new InvalidOperationException();
        parent.Children.RemoveAt(IndexOf(parent, token));
    }

    private void Add(string path, ModelJson value)
    {
        if (Locate(path) is not var (parent, token))
        {
            Root = value;
            return;
        }
        var at = IndexOf(parent, token);
        Require(at <= parent.Children.Count);
        if (parent.Kind == JsonValueKind.Array) parent.Children.Insert(at, ("", value));
        else if (at < 0) parent.Children.Add((token, value));
        else parent.Children[at] = (token, value);
    }
}
