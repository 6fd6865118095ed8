using System.Net;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Akka.Serialization;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cluster.Members;

/// <summary>Makes a member's actor system from the files in <c>cluster-config</c>, which are built into the program.</summary>
internal static class MemberSystem
{
    public static ActorSystem Create(MemberSettings member, Config journal)
    {
        // Without enable-ssl, Akka ignores the TLS setup and lets plain connections in. So no file can override it.
        var (host, port, tls) = (member.Address.Address, member.Address.Port, member.Tls);
        var ssl = tls is null ? "off" : "on";
        var config = Transport($"""public-hostname = "{host}", public-port = {port}, enable-ssl = {ssl} """)
            .WithFallback(Parse(member.Overrides))
            .WithFallback(Transport($"""hostname = "{host}", port = {port}"""))
            .WithFallback(BuiltIn(IPAddress.IsLoopback(member.Address.Address) ? "local" : "production"))
            .WithFallback(BuiltIn("common"))
            .WithFallback(journal)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
        var setup = BootstrapSetup.Create().WithConfig(config)
            .And(SerializationSetup.Create(system => [EventSerializer.For(system), WireSerializer.For(system)]));
        if (tls is not null)
        {
            setup = setup.And(new DotNettySslSetup(tls.Certificate, false, true, (peer, _, _, _, _) => tls.Accepts(peer)));
        }
        try
        {
            return ActorSystem.Create(ActorSystems.Name, setup);
        }
        catch (Exception error) when (error.GetBaseException() is System.Net.Sockets.SocketException cause)
        {
            throw ProblemException.Unavailable($"cannot listen on {member.Address}: {cause.Message}");
        }
    }

    private static Config Transport(string settings) =>
        ConfigurationFactory.ParseString($"akka.remote.dot-netty.tcp {{ {settings} }}");

    private static Config Parse(string overrides)
    {
        try
        {
            return ConfigurationFactory.ParseString(overrides);
        }
        catch (Exception error) when (error is FormatException or ConfigurationException)
        {
            throw ProblemException.BadInput($"--config is not valid HOCON: {error.Message}");
        }
    }

    private static Config BuiltIn(string name)
    {
        using var text = new StreamReader(typeof(MemberSystem).Assembly.GetManifestResourceStream($"{name}.conf")!);
        return ConfigurationFactory.ParseString(text.ReadToEnd());
    }
}
