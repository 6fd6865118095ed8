using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Serialization;
using Hyperion;

namespace Wend.Cluster.Messages;

/// <summary>
/// Hyperion for the messages between members. One that would not fit a frame is left with the <see cref="ParcelOffice"/>, and a
/// ticket goes instead.
/// </summary>
internal sealed partial class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Hyperion.Serializer Codec = new(new SerializerOptions(
        versionTolerance: false, preserveObjectReferences: false, surrogates: null, serializerFactories: null, knownTypes: null,
        ignoreISerializable: false, packageNameOverrides: null, disallowUnsafeTypes: true, typeFilter: new AllowList()));

    public override int Identifier => 7701;

    public static SerializerDetails For(ExtendedActorSystem system) =>
        SerializerDetails.Create("wend-wire", new WireSerializer(system), [typeof(IWire)]);

    public static byte[] Encode(object message)
    {
        using var bytes = new MemoryStream();
        Codec.Serialize(message is Prepare prepare ? prepare with { Decoded = null } : message, bytes);
        return bytes.ToArray();
    }

    public static object Decode(byte[] bytes) => Codec.Deserialize(new MemoryStream(bytes));

    public override string Manifest(object o) => "h";

    public override byte[] ToBinary(object obj) =>
        Encode(obj) is var bytes && bytes.Length <= Parcels.LargestDirect ? bytes : Encode(Parcels.Of(system).Deposit(bytes));

    public override object FromBinary(byte[] bytes, string manifest) => Decode(bytes);

    /// <summary>
    /// Only the messages and the types that their fields declare. Akka's own two ways to give a list do not work.
    /// </summary>
    private sealed partial class AllowList : ITypeFilter
    {
        // A dictionary crosses as its pairs, which no field declares.
        private readonly HashSet<string> _names =
        [
            .. from type in Protocol.Types.Append(typeof(KeyValuePair<,>))
               where !type.IsArray
               select (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName!,
        ];

        public bool IsAllowed(string typeName) => NamesIn().Matches(typeName).All(name => _names.Contains(name.Groups[1].Value));

        [GeneratedRegex(@"(?:^|\[)([^\[\],]+)")]
        private static partial Regex NamesIn();
    }
}
