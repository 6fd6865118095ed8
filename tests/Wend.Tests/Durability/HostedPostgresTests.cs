using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Durability;

/// <summary>PostgreSQL as providers offer it: with TLS, a role of few privileges, and a pooler.</summary>
public sealed class HostedPostgresTests : IDisposable
{
    private readonly TestStore _store = new("postgres");

    private Postgres Server => _store.Postgres!;

    public void Dispose() => _store.Dispose();

    [Fact]
    public async Task A_role_with_the_documented_privileges_works_with_a_providers_parameters_and_over_a_socket()
    {
        const string Password = "p@/?#&;='\"\\ ${x}é";
        var manual = await File.ReadAllTextAsync(Path.Join(Repository.Root, "docs/postgres.md"), Repository.Cancellation);
        var grants = manual.Split("```sql")[1].Split("```")[0].Replace("'secret'", $"'{Password.Replace("'", "''")}'");
        Postgres.Execute(_store.Location, $"""
            REVOKE ALL ON DATABASE db1 FROM PUBLIC; REVOKE ALL ON SCHEMA public FROM PUBLIC;
            REVOKE ALL ON FUNCTION pg_control_system FROM PUBLIC;
            SET password_encryption = 'scram-sha-256';
            {grants.Replace("DATABASE docs", "DATABASE db1")}
            """);
        using var authority = new Authority();
        Server.Demand("scram-sha-256");
        Server.RestartWithTls(authority);
        string Url(string password) => $"postgresql://wend_app:{Uri.EscapeDataString(password)}@127.0.0.1:{Server.Port}/db1"
            + $"?sslmode=verify-full&sslrootcert={authority.Folder}/ca.crt&channel_binding=require&connect_timeout=60"
            + "&application_name=docs&target_session_attrs=read-write&options=-c%20search_path%3Ddocuments&pool_max_conns=3";

        await using (var wend = await WriteAndReadAsync(Url(Password)))
        {
            const string Count = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'docs'";
            Assert.InRange((long)Postgres.Execute(_store.Location, Count)!, 2, 3);
        }
        var wrong = await ServeAsync(Url("wrong-one"));
        Assert.Equal((3, true), (wrong.Status, wrong.Errors.Contains("password authentication failed")));
        Assert.DoesNotContain("wrong-one", wrong.Errors);

        // The superuser is trusted, so nothing binds its channel.
        Assert.Equal(3, (await ServeAsync($"{_store.Location}?channel_binding=require")).Status);

        Server.Stop();
        Server.Start($"-k {Server.SocketFolder}");
        await using var local = await OpenAsync(
            $"postgres://wend_app@/db1?host={Server.SocketFolder}&port={Server.Port}&options=-csearch_path%3Ddocuments");
        Assert.Equal(["1"], await local.AskAsync("n"));
    }

    [Fact]
    public async Task A_clients_certificate_logs_in()
    {
        using var authority = new Authority();
        Postgres.Execute(_store.Location, "CREATE ROLE holder SUPERUSER LOGIN");
        Server.Demand("trust clientcert=verify-ca");
        Server.RestartWithTls(authority);
        var url = $"postgres://holder@127.0.0.1:{Server.Port}/db1?sslmode=require";

        Assert.Contains("valid client certificate", (await ServeAsync(url)).Errors);
        var wrongKey = await ServeAsync($"{url}&sslcert={authority.Folder}/tls.crt&sslkey={authority.Folder}/ca.crt");
        Assert.StartsWith("error: the database postgres://holder@", wrongKey.Errors);
        await using var wend =
            await WriteAndReadAsync($"{url}&sslcert={authority.Folder}/tls.crt&sslkey={authority.Folder}/tls.key");
    }

    [Fact]
    public async Task A_pooler_in_session_mode_works_and_the_lock_goes_with_its_owner()
    {
        using var pooler = new PgBouncer(Server, "pool_mode = session", "default_pool_size = 8");
        var url = Postgres.OnPort(_store.Location, pooler.Port);

        await using (var first = await WriteAndReadAsync(url))
        {
            Assert.Contains("is in use", (await Assert.ThrowsAsync<WendException>(() => OpenAsync(url))).Message);
        }

        await using var second = await OpenAsync(url);
        Assert.Equal(["1"], await second.AskAsync("n"));
        Assert.Contains("authentication failed", (await ServeAsync(url.Replace("hunter2", "wrong"))).Errors);
    }

    [Fact]
    public async Task A_pooler_whose_locks_would_outlive_their_owner_is_refused_before_anything_is_written()
    {
        (string Settings, string Expected)[] poolers =
        [
            ("pool_mode = transaction", "transaction or statement mode"),
            ("pool_mode = transaction\ndefault_pool_size = 1", "transaction or statement mode"),
            ("pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 2", "transaction or statement mode"),
            ("pool_mode = statement", "transaction or statement mode"),
            ("pool_mode = session\nserver_reset_query =", "DISCARD ALL"),
        ];
        foreach (var (settings, expected) in poolers)
        {
            using var pooler = new PgBouncer(Server, settings);

            var run = await ServeAsync(Postgres.OnPort(_store.Location, pooler.Port));

            Assert.Contains(expected, run.Errors);
            Assert.Equal(2, run.Status);
        }
        Assert.Equal(0L, Postgres.Execute(_store.Location, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"));
    }

    private static Task<WendRun> ServeAsync(string url) =>
        WendRun.OfAsync("serve", "--listen", "127.0.0.1:0", "--db", url).WaitAsync(TimeSpan.FromMinutes(1));

    private static Task<IWendDatabase> OpenAsync(string url) => EmbeddedWend.OpenAsync(url, null, Repository.Cancellation);

    private static async Task<IWendDatabase> WriteAndReadAsync(string url)
    {
        var wend = await OpenAsync(url);
        await wend.CreateViewAsync("all", new Query("n"), Repository.Cancellation);
        await Task.WhenAll(Enumerable.Range(0, 20).Select(number => wend.PutAllAsync(($"{number}.json", "{}"))));
        await wend.PutAllAsync(("a.json", """{"n": 1}"""));
        Assert.Equal(["1"], await wend.AskAsync("n"));
        return wend;
    }
}
