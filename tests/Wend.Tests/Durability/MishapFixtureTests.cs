using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Durability;

/// <summary>PostgreSQL databases as release 0.1.0 left them after a mishap. Source N is <c>{"n": N}</c>.</summary>
public class MishapFixtureTests
{
    /// <summary>
    /// Four views were made. Eight sources were put by one member, eight after a second joined, and eight after it left.
    /// </summary>
    [Fact]
    public async Task A_database_whose_sites_and_views_moved_away_and_back_opens_whole()
    {
        using var store = Load("churn");
        await using var database = await Fixture.OpenAsync(store.Location);

        Assert.Equal(Enumerable.Range(1, 24).Select(number => $"{number}").Order(), (await database.AskAsync("n")).Order());
        foreach (var view in (string[])["a", "b", "c", "d"])
        {
            await using var subscriber = new Subscriber(database, view, since: 4);
            for (var number = 1; number <= 24; number++)
            {
                Assert.Equal($"Change {4 + number} +{number}", await subscriber.NextAsync());
            }
        }
        Assert.Equal(29, await database.PutAsync("new.json", "1", Repository.Cancellation));
    }

    /// <summary>A server was frozen and replaced, and after it had thawed the two took turns.</summary>
    [Fact]
    public async Task A_journal_with_the_versions_of_two_owners_is_named_and_left_as_it_is()
    {
        const string Checksum = "SELECT md5(string_agg(journal::text, '' ORDER BY ordering)) FROM journal";
        using var store = Load("two-owners");
        var before = Postgres.Execute(store.Location, Checksum);

        var error =
            await Assert.ThrowsAsync<WendException>(() => EmbeddedWend.OpenAsync(store.Location, null, Repository.Cancellation));

        Assert.Contains("two owners have each written a version 3", error.Message);
        Assert.Equal(before, Postgres.Execute(store.Location, Checksum));
    }

    private static TestStore Load(string name)
    {
        var store = new TestStore("postgres");
        Postgres.LoadDump(
            store.Location, Path.Join(Repository.Root, "tests/Wend.Tests/Fixtures/format-1-mishaps", $"{name}.sql.gz"));
        return store;
    }
}
