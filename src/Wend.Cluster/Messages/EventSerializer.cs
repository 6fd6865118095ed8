using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;
using Wend.Cluster.Stored;

namespace Wend.Cluster.Messages;

/// <summary>Journal events are Protocol Buffers under fixed manifests, which outlive the names of classes.</summary>
internal sealed class EventSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Stored with each event, so it never changes.</summary>
    public const int Number = 7700;

    private static readonly (string Manifest, Type Type, MessageParser Parser)[] Events =
    [
        ("sequencer", typeof(SequencerEvent), SequencerEvent.Parser),
        ("site", typeof(SiteEvent), SiteEvent.Parser),
        ("directory", typeof(DirectoryEvent), DirectoryEvent.Parser),
        ("view", typeof(ViewLogEvent), ViewLogEvent.Parser),
    ];

    public override int Identifier => Number;

    public static SerializerDetails For(ExtendedActorSystem system) =>
        SerializerDetails.Create("wend-events", new EventSerializer(system), [.. Events.Select(known => known.Type)]);

    public override string Manifest(object o) => Events.Single(known => known.Type == o.GetType()).Manifest;

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) =>
        Events.Single(known => known.Manifest == manifest).Parser.ParseFrom(bytes);
}
