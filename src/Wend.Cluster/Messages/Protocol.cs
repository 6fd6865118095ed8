using System.IO.Hashing;
using System.Reflection;
using System.Text;
using Wend.Graph.Changes;

namespace Wend.Cluster.Messages;

/// <summary>The types that cross between members, and the version by which members tell that they agree on them.</summary>
internal static class Protocol
{
    /// <summary>Raise this when a message changes its meaning, or its packed bytes their layout, while its fields stay.</summary>
    private const int Revision = 2;

    private const BindingFlags Fields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Every type of every part of Wend that this one uses, so that none is missed when it moves.</summary>
    private static readonly Type[] OwnTypes =
        [.. OwnAssembliesFrom(typeof(Protocol).Assembly).SelectMany(part => part.GetTypes())];

    /// <summary>The messages and the types that their fields declare.</summary>
    public static IReadOnlySet<Type> Types { get; } = TypesFrom(typeof(IWire));

    /// <summary>
    /// Hyperion sends the names of types and relies on their fields, so a change to either changes the version.
    /// </summary>
    public static string Version { get; } = VersionOf(Types);

    /// <summary>The concrete types that can stand where a type is declared.</summary>
    public static IEnumerable<Type> KindsOf(Type declared) =>
        declared.IsAbstract ? OwnTypes.Where(type => !type.IsAbstract && declared.IsAssignableFrom(type)) : [declared];

    public static string VersionOf(IEnumerable<Type> types)
    {
        var shapes = types.Where(IsOwn).Select(ShapeOf).Order(StringComparer.Ordinal);
        return $"{Revision}-{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(string.Join('\n', shapes))):x8}";
    }

    private static bool IsOwn(Type type) => !type.IsArray && type.Namespace?.StartsWith("Wend", StringComparison.Ordinal) == true;

    private static string ShapeOf(Type type)
    {
        var members = type.IsEnum
            ? Enum.GetValues(type).Cast<Enum>().Select(value => $"{value}={value:D}")
            : type.GetFields(Fields).Select(field => $"{field.Name}:{field.FieldType}");
        return $"{type.Assembly.GetName().Name} {type} {string.Join(' ', members.Order(StringComparer.Ordinal))}";
    }

    private static IEnumerable<Assembly> OwnAssembliesFrom(Assembly first) => first.GetReferencedAssemblies()
        .Where(name => name.Name!.StartsWith("Wend.", StringComparison.Ordinal))
        .SelectMany(name => OwnAssembliesFrom(Assembly.Load(name)))
        .Append(first)
        .Distinct();

    private static HashSet<Type> TypesFrom(Type first)
    {
        HashSet<Type> found = [];
        for (Stack<Type> pending = new([first]); pending.TryPop(out var type);)
        {
            // A decoded change is dropped from its message before that is sent.
            if (type == typeof(SiteChange) || !found.Add(type)) continue;
            foreach (var inner in TypesIn(type)) pending.Push(inner);
        }
        return found;
    }

    private static IEnumerable<Type> TypesIn(Type type)
    {
        if (type.IsArray) return [type.GetElementType()!];
        return IsOwn(type)
            ? KindsOf(type).Concat(type.GetFields(Fields).Select(field => field.FieldType))
            : type.GenericTypeArguments;
    }
}
