using System.Net;

namespace Wend.Tests.Platforms;

/// <summary>The production overlay's arguments as they are, in pods that have only one family of address.</summary>
public class PodNetworkTests
{
    [Theory(Explicit = true)]
    [InlineData("IPv4")]
    [InlineData("IPv6")]
    public async Task Pods_find_each_other_by_their_service_and_pass_their_probes(string family)
    {
        Repository.Require(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "root on Linux, to make networks");
        IsolatedProgram.Require("ip");
        var overlay = await Overlay.RenderAsync("production");
        using var store = new TestStore("postgres");
        await using var network = new PodNetwork(isIPv6: family == "IPv6");
        await network.CreateAsync(overlay.Members.ServiceName);
        using var authority = Authority.WithIntermediate(network.Addresses);
        using var relay = new Relay();
        var port = store.Postgres!.Port;
        relay.Forward(new IPEndPoint(IPAddress.Parse(network.Gateway), port), new IPEndPoint(IPAddress.Loopback, port));
        var databaseUrl = new UriBuilder(store.Location) { Host = network.Gateway }.Uri.ToString();

        using var volumes = new Scratch();
        await PodTrial.RunAsync(overlay, network.Addresses, authority, address =>
        {
            var variables = overlay.VariablesOf(address, databaseUrl, authority);
            variables["SEGMENTS"] = Path.Join(volumes.Folder, address);
            return network.Start(address, overlay.ArgumentsWith(variables), variables);
        });

        await using var cold = await Postgres.OpenAfterCrashAsync(store.Location);
        Assert.Equal(["1"], await cold.AskAsync("()"));
    }
}
