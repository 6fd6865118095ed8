using Microsoft.Playwright;
using Wend.Client;
using Wend.Server;
using Wend.Tests.Members;
using static Microsoft.Playwright.Assertions;

namespace Wend.Tests.Browser;

/// <summary>The console must not look well while its server is not.</summary>
public class TrustTests
{
    [Fact]
    public async Task A_server_that_freezes_or_stops_is_not_shown_as_live()
    {
        ConsolePage.RequireChromium();
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        await server.Client.PutAllAsync(("numbers.json", Heavy.Numbers(150)));
        foreach (var view in Enumerable.Range(0, 7))
        {
            await server.Client.CreateViewAsync($"view {view}", new Query("n"), Repository.Cancellation);
        }
        await using var console = await ConsolePage.OfServerAsync(server.Url, "#views");
        var lastCard = console["#views .card"].Last;
        await lastCard.GetByText("Show more").ClickAsync();
        await Expect(lastCard.Locator("li")).ToHaveCountAsync(150);

        await server.SignalAsync("STOP");
        await console.ShowsAsync("#trouble", "The server does not answer.");
        await Expect(console["#trouble"]).ToBeInViewportAsync();
        await server.SignalAsync("CONT");
        await Expect(console["#trouble"]).ToBeEmptyAsync();

        // The stream that follows starts with a second snapshot.
        await server.Client.DropViewAsync("view 0", Repository.Cancellation);
        await server.Client.PutAllAsync(("numbers.json", Heavy.Numbers(3)));
        await Expect(lastCard).ToContainTextAsync("3 rows");
        await Expect(lastCard.Locator("li")).ToHaveCountAsync(3);

        await console.ClickAsync("Cluster", AriaRole.Link);
        await console.ShowsAsync("#members", "local · up");
        await server.KillAsync();
        await console.ShowsAsync("#members", "local · not known");
        await console.ClickAsync("Query", AriaRole.Link);
        await console.RunAsync("n");
        await console.ShowsAsync("#status", "The server does not answer.");
    }

    [Fact]
    public async Task A_second_snapshot_replaces_the_rows()
    {
        await using var console = await ConsolePage.OpenAsync("#query", ("a.json", "{}"));
        await console.Server.Client.CreateViewAsync("v", new Query("n"), Repository.Cancellation);
        static string Snapshot(int version, string rows) =>
            $$"""event: snapshot{{"\n"}}data: {"view":"v","version":{{version}},"added":[{{rows}}],"removed":[]}{{"\n\n"}}""";
        var events = Snapshot(1, """{"n": "old"}, {"n": "kept"}""") + Snapshot(9, """{"n": "kept"}""");
        await console.Page.RouteAsync("**/v1/changes?*", route => route.FulfillAsync(new() { Body = events }));

        await console.ClickAsync("Views", AriaRole.Link);

        await console.ShowsAsync("#views", "1 row · version 9");
        await Expect(console[".live li:not(.went)"]).ToHaveTextAsync(["kept"]);
    }

    [Fact]
    public async Task A_token_can_be_declined_and_changed_and_a_query_cancelled()
    {
        var settings = new ServerSettings { Listen = TestServer.AnyPort, Token = "write", ReadToken = "read" };
        await using var console = await ConsolePage.OpenAsync("#cluster", settings, ("numbers.json", Heavy.Numbers(3000)));
        async Task GiveAsync(string token)
        {
            await console.ClickAsync("Token…");
            await console.Page.Keyboard.TypeAsync(token + "\n");
        }

        await console.ClickAsync("Cancel");
        await console.ShowsAsync("#trouble", "This server needs its token.");
        await console.ClickAsync("Sources", AriaRole.Link);
        await console.ShowsAsync("#notice", "This server needs its token.");
        await console.ClickAsync("Cluster", AriaRole.Link);

        await GiveAsync("read");
        var running = Heavy.OutcomeAsync(console.Server.Client, Heavy.Endless, Repository.Cancellation);
        await console.ShowsAsync("#running", Heavy.Endless.Text);
        await console.ClickAsync("Cancel");
        await console.ShowsAsync("#notice", "This token can only read.");

        await GiveAsync("write");
        await console["#running button"].ClickAsync();
        Assert.Equal("TimedOut", await running);
        await console.ShowsAsync("#running-note", "None.");
    }
}

[Collection(nameof(ClusterOfProcesses))]
public class LostMemberTests
{
    [Fact]
    public async Task The_loss_of_a_member_is_shown_and_then_the_cluster_without_it()
    {
        ConsolePage.RequireChromium();
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "4"] };
        await cluster.StartAsync(0, 1, 2);
        await cluster.SettleAsync(0, 1, 2);
        await using var console = await ConsolePage.OfServerAsync(cluster[0].Url, "#cluster");
        await console.ShowsAsync("#members", $"{cluster.AddressOf(2)} · up");

        await cluster[2].KillAsync();

        await console.ShowsAsync("#trouble", "The server is running, but");
        await Expect(console["#members"]).Not.ToContainTextAsync("· up");
        await Expect(console["#members h2"]).ToHaveTextAsync([$"{cluster.AddressOf(0)} · up", $"{cluster.AddressOf(1)} · up"]);
        await Expect(console["#members .card"]).ToHaveCountAsync(4);
        await Expect(console["#trouble"]).ToBeEmptyAsync();
    }
}
