using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Wend.Cluster.Members;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>The options that make a server a member of a cluster.</summary>
internal sealed class ClusterOptions(Command command)
{
    private readonly Option<string?> _address =
        command.AddOption<string?>("--cluster", "HOST:PORT", "Be a member of a cluster, which the others reach here");
    private readonly Option<string[]> _seeds =
        command.AddOption<string[]>("--seed", "HOST:PORT", "A member to ask to join; a name may stand for several (repeatable)");
    private readonly Option<string?> _certificate =
        command.AddOption<string?>("--cluster-cert", "PEM", "This member's certificate and its chain, for mutual TLS");
    private readonly Option<string?> _key =
        command.AddOption<string?>("--cluster-key", "PEM", "Its private key, unless that is in the same file");
    private readonly Option<string?> _authority =
        command.AddOption<string?>("--cluster-ca", "PEM", "The authority that signs the members' certificates, and no others");

    public MemberSettings? Read(ParseResult parsed, bool isInsecure, string config)
    {
        var (seeds, certificate, authority) =
            (parsed.GetValue(_seeds) ?? [], parsed.GetValue(_certificate), parsed.GetValue(_authority));
        if (parsed.GetValue(_address) is not { } given)
        {
            return seeds.Length == 0 && (certificate ?? authority) is null
                ? null
                : throw ProblemException.BadInput("--seed and the --cluster-... options go with --cluster");
        }
        if (certificate is null != authority is null)
        {
            throw ProblemException.BadInput("--cluster-cert and --cluster-ca go together");
        }

        var address = Resolve(EndPointOf("--cluster", given));
        if (certificate is null && !isInsecure && !IPAddress.IsLoopback(address.Address))
        {
            throw ProblemException.BadInput(
                $"anyone who can reach {address} could join the cluster; give --cluster-cert and "
                    + "--cluster-ca, or --insecure to allow that");
        }
        return new MemberSettings(
            address, [.. seeds.SelectMany(seed => seed.Split(',')).Select(seed => EndPointOf("--seed", seed))])
        {
            Tls = certificate is null
                ? null
                : new MemberTls(Pem.ReadWithKey(certificate, parsed.GetValue(_key)), Pem.Read(authority!)),
            Overrides = config,
        };
    }

    private static DnsEndPoint EndPointOf(string option, string text) =>
        HostAndPort.Parse(text) is { Port: > 0, Host: not ("0.0.0.0" or "::") } endPoint
            ? endPoint
            : throw ProblemException.BadInput($"{option} takes HOST:PORT, with a host that other members can reach");

    private static IPEndPoint Resolve(DnsEndPoint own)
    {
        try
        {
            return new IPEndPoint(Dns.GetHostAddresses(own.Host).MinBy(address => address.AddressFamily)!, own.Port);
        }
        catch (SocketException error)
        {
            throw ProblemException.Unavailable($"--cluster {own.Host}: {error.Message}");
        }
    }
}
