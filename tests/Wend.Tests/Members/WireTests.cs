using System.Collections;
using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Graph.Changes;

namespace Wend.Tests.Members;

public class WireTests
{
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<string, Type> Messages =
        Protocol.KindsOf(typeof(IWire)).Concat(Protocol.KindsOf(typeof(WorkMessage))).ToDictionary(type => type.Name);

    public static TheoryData<string> Names => [.. Messages.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Every_message_crosses_with_every_field_intact(string name)
    {
        var count = 0;
        var sent = Sample(Messages[name], ref count)!;

        Assert.Equal(Describe(sent), Describe(WireSerializer.Decode(WireSerializer.Encode(sent))));
    }

    [Fact]
    public void Messages_are_found_in_every_part_of_Wend_and_each_counts_for_the_version()
    {
        var parts = Directory.GetFiles(AppContext.BaseDirectory, "Wend.*.dll").Select(Assembly.LoadFrom)
            .Where(part => part != typeof(WireTests).Assembly);
        var declared = parts.SelectMany(part => part.GetTypes())
            .Where(type => !type.IsAbstract && (type.IsAssignableTo(typeof(IWire)) || type.IsAssignableTo(typeof(WorkMessage))));

        Assert.All(declared, type => Assert.NotEqual(Protocol.Version, Protocol.VersionOf(Protocol.Types.Except([type]))));
    }

    [Fact]
    public void A_type_that_no_message_declares_is_refused()
    {
        using var bytes = new MemoryStream();
        new Hyperion.Serializer().Serialize(new List<Version> { new(1, 2) }, bytes);

        Assert.ThrowsAny<System.Security.SecurityException>(() => WireSerializer.Decode(bytes.ToArray()));
    }

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : type.GetFields(OwnFields).Concat(FieldsOf(type.BaseType));

    /// <summary>A value with something different in each field.</summary>
    private static object? Sample(Type type, ref int count)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(SiteChange)) return null;
        if (type == typeof(string)) return $"é{++count}";
        if (type == typeof(Guid)) return Guid.NewGuid();
        if (type == typeof(ImmutableArray<string>)) return ImmutableArray.Create("a", "b");
        if (type == typeof(ImmutableDictionary<string, string>)) return ImmutableDictionary<string, string>.Empty.Add("a", "b");
        if (type == typeof(ImmutableDictionary<string, long>)) return ImmutableDictionary<string, long>.Empty.Add("a", 1);
        if (type.IsEnum) return Enum.ToObject(type, 1);
        if (type.IsPrimitive) return Convert.ChangeType(1 + (++count % 200), type, null);
        if (type.IsArray)
        {
            var array = Array.CreateInstance(type.GetElementType()!, 2);
            for (var at = 0; at < array.Length; at++) array.SetValue(Sample(type.GetElementType()!, ref count), at);
            return array;
        }

        Assert.StartsWith("Wend", type.Namespace);
        var value = RuntimeHelpers.GetUninitializedObject(Protocol.KindsOf(type).First());
        foreach (var field in FieldsOf(value.GetType())) field.SetValue(value, Sample(field.FieldType, ref count));
        return value;
    }

    private static string Describe(object? value) => value switch
    {
        null => "null",
        IEnumerable items and not string => $"[{string.Join(", ", items.Cast<object>().Select(Describe))}]",
        _ when value.GetType() is { IsEnum: false } type && type.Namespace!.StartsWith("Wend", StringComparison.Ordinal) =>
            $"{type.Name}({string.Join(", ", FieldsOf(type).Select(field => Describe(field.GetValue(value))))})",
        _ => value.ToString()!,
    };
}
