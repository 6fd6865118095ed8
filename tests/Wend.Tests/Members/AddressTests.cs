using System.Net.Sockets;
using Wend.Cli.Commands;
using Wend.Client;

namespace Wend.Tests.Members;

public class AddressTests
{
    [Theory]
    [InlineData("10.0.0.7:7701", "10.0.0.7")]
    [InlineData("[10.0.0.7]:7701", "10.0.0.7")]
    [InlineData("[::ffff:10.0.0.7]:7701", "10.0.0.7")]
    [InlineData("[fd00::7]:7701", "fd00::7")]
    [InlineData("FD00:0:0:0:0:0:0:7:7701", "fd00::7")]
    [InlineData("fd00::7:7701", "fd00::7")]
    [InlineData("fd00:::7701", "fd00::")]
    [InlineData(" wend-members.shop.svc.:7701", "wend-members.shop.svc.")]
    [InlineData("wend_1:7701", "wend_1")]
    [InlineData("wend", null)]
    [InlineData("::1", null)]
    [InlineData("[fd00::7]", null)]
    [InlineData("[fd00::7]:1:7701", null)]
    [InlineData(":7701", null)]
    [InlineData("wend:70000", null)]
    public void The_last_colon_parts_a_host_from_its_port(string text, string? host) =>
        Assert.Equal(host is null ? null : new(host, 7701), HostAndPort.Parse(text));

    [Collection(nameof(ClusterOfProcesses))]
    public class OfRealMembers
    {
        [Fact]
        public async Task Members_with_IPv6_addresses_and_an_intermediate_authority_make_a_cluster()
        {
            Repository.Require(Socket.OSSupportsIPv6, "IPv6");
            using var store = new TestStore("postgres");
            using var authority = Authority.WithIntermediate();
            int[] ports = [.. new[] { ServerProcess.FreePort(), ServerProcess.FreePort() }.Order()];
            string[] common = ["serve", "--db", store.Location, "--sites", "2", .. authority.MemberOptions(authority)];

            // The first has no seed, so if it comes second it finds the other's address in the database.
            await using var first = new ServerProcess([.. common, "--listen", "[::1]:0", "--cluster", $"[::1]:{ports[0]}"]);
            await using var second = new ServerProcess(
                [.. common, "--listen", "::1:0", "--cluster", $"::1:{ports[1]}", "--seed", $"::1:{ports[0]}"]);
            await Task.WhenAll(first.ReadyAsync(), second.ReadyAsync());
            string[] addresses = [.. ports.Select(port => $"[::1]:{port}")];
            await DatabaseShorthand.EventuallyAsync(async () =>
                (await first.Client.DescribeAsync()).Sites.Select(site => site.Member).ToHashSet().SetEquals(addresses));

            // Large enough to cross in parcels, whose tickets hold an address.
            var text = new string('x', 1 << 20);
            await first.Client.PutAsync("a.json", $"\"{text}\"", Repository.Cancellation);
            Assert.Equal([text], await first.Client.AskAsync("()"));
            Assert.Equal([text], await second.Client.AskAsync("()"));
            var members = (await second.Client.DescribeAsync(Repository.Cancellation)).Members;
            Assert.Equal(addresses.Select(address => new MemberInfo(address, "up")), members);
        }
    }
}
