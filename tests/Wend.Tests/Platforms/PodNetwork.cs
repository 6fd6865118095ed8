using System.Security.Cryptography;

namespace Wend.Tests.Platforms;

/// <summary>
/// A network namespace for each pod, on a bridge that leads nowhere else. A hosts file stands in for the cluster's DNS.
/// </summary>
internal sealed class PodNetwork : IAsyncDisposable
{
    private readonly Scratch _folder = new();
    private readonly string _bridge = $"wend{RandomNumberGenerator.GetHexString(6, lowercase: true)}";
    private readonly bool _isIPv6;

    public PodNetwork(bool isIPv6)
    {
        _isIPv6 = isIPv6;

        // A unique local prefix, or one that is set aside for tests of networks.
        var subnet = RandomNumberGenerator.GetInt32(1, 255);
        var prefix = isIPv6 ? $"fd77:656e:64:{subnet}::" : $"198.18.{subnet}.";
        Gateway = $"{prefix}1";
        Addresses = [$"{prefix}2", $"{prefix}3", $"{prefix}4"];
    }

    /// <summary>Where pods reach the test's own servers.</summary>
    public string Gateway { get; }

    public string[] Addresses { get; }

    /// <param name="service">The name that stands for all the pods.</param>
    public async Task CreateAsync(string service)
    {
        _folder.Write("hosts", string.Concat(Addresses.Select(address => $"{address} {service}\n")));
        var subnet = _isIPv6 ? "/64 nodad" : "/24";
        await Shell.RunAsync(_folder.Folder, $"""
            set -e
            ip link add {_bridge} type bridge
            ip address add {Gateway}{subnet} dev {_bridge}
            ip link set {_bridge} up
            """);
        foreach (var address in Addresses)
        {
            var pod = NamespaceOf(address);
            await Shell.RunAsync(_folder.Folder, $"""
                set -e
                ip netns add {pod}
                ip link add {pod} master {_bridge} up type veth peer name eth0 netns {pod}
                ip -n {pod} address add {address}{subnet} dev eth0
                ip -n {pod} link set eth0 up
                ip -n {pod} link set lo up
                """);
        }
    }

    // `ip netns exec` gives the process mounts of its own, so nobody else sees this hosts file.
    public ServerProcess Start(string address, IEnumerable<string> arguments, Dictionary<string, string> variables) => new(
        [
            "netns", "exec", NamespaceOf(address), "sh", "-c", "mount --bind \"$0\" /etc/hosts && exec \"$@\"", _folder["hosts"],
            "dotnet", Path.Join(AppContext.BaseDirectory, "wend.dll"), .. arguments,
        ],
        variables,
        program: "ip");

    public async ValueTask DisposeAsync()
    {
        var deletions = Addresses.Select(address => $"ip netns delete {NamespaceOf(address)}\n");
        await Shell.RunAsync(_folder.Folder, $"{string.Concat(deletions)}ip link delete {_bridge} || true");
        _folder.Dispose();
    }

    private string NamespaceOf(string address) => $"{_bridge}-{Array.IndexOf(Addresses, address)}";
}
