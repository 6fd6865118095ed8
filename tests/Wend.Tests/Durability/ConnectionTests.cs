using Microsoft.Data.Sqlite;
using Npgsql;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Postgres;
using Wend.Graph;

namespace Wend.Tests.Durability;

public class ConnectionTests
{
    [Fact]
    public async Task Requiring_TLS_with_a_root_certificate_refuses_a_server_that_it_did_not_sign()
    {
        using var store = new TestStore("postgres");
        using Authority own = new(), other = new();
        store.Postgres!.RestartWithTls(own);
        Task<WendRun> LoadAsync(Authority trusted) => WendRun.OfAsync(
            "load", $"{Repository.Samples}/bib.xml",
            "--db", $"{store.Location}?sslmode=require&sslrootcert={trusted.Folder}/ca.crt");

        var refused = await LoadAsync(other);

        Assert.Equal(3, refused.Status);
        Assert.Contains("SSL handshake", refused.Errors);
        (await LoadAsync(own)).Succeeded();
    }

    [Theory]
    [InlineData("", "", SslMode.Prefer)]
    [InlineData("", "PGSSLMODE=verify-full", SslMode.VerifyFull)]
    [InlineData("sslmode=disable", "PGSSLMODE=require", SslMode.Disable)]
    [InlineData("sslmode=require", "", SslMode.Require)]
    [InlineData("sslmode=require", "PGSSLROOTCERT=FOLDER/.postgresql/root.crt", SslMode.VerifyCA)]
    [InlineData("sslmode=require", "HOME=FOLDER", SslMode.VerifyCA)]
    [InlineData("sslrootcert=FOLDER/.postgresql/root.crt", "PGSSLMODE=require", SslMode.VerifyCA)]
    [InlineData("sslrootcert=system", "", SslMode.VerifyFull)]
    [InlineData("sslrootcert=system&sslmode=require", "", null)]
    [InlineData("sslmode=require&sslrootcert=FOLDER/absent", "", null)]
    [InlineData("sslmode=1", "", null)]
    [InlineData("", "PGSSLMODE=requier", null)]
    public void The_URL_and_the_variables_choose_TLS_as_for_libpq(string parameters, string variable, SslMode? expected)
    {
        using var home = new Scratch();
        home.Write(".postgresql/root.crt", "");
        var setting = variable.Replace("FOLDER", home.Folder).Split('=');
        var url = $"postgres://db/name?{parameters.Replace("FOLDER", home.Folder)}";
        SslMode? Read() => PostgresSettings.Read(url, name => name == setting[0] ? setting[1] : null).SslMode;

        if (expected is null) Assert.Equal(ProblemKind.BadInput, Assert.Throws<ProblemException>(() => Read()).Kind);
        else Assert.Equal(expected, Read());
    }

    [Theory]
    [InlineData("57P03", "the database system is starting up", true)]
    [InlineData("08P01", "the database system is starting up", true)]
    [InlineData("08P01", "sorry, too many clients already", true)]
    [InlineData("08P01", "server login has been failing, cached error: connect failed (server_login_retry)", true)]
    [InlineData("08P01", "cached error: password authentication failed (server_login_retry)", false)]
    [InlineData("08P01", "unsupported startup parameter: options", false)]
    [InlineData("3D000", "database \"timeout\" does not exist", false)]
    public void An_outage_is_told_from_a_refusal_also_through_a_pooler(string code, string message, bool isOutage) =>
        Assert.Equal(isOutage, PostgresFailures.IsOutage(new PostgresException(message, "FATAL", "FATAL", code)));

    [Fact]
    public void SQLite_is_told_to_flush_the_drives_own_cache()
    {
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();

        SqliteStore.Configure(connection);

        Assert.Equal([1], connection.Query("PRAGMA fullfsync", row => row.GetInt32(0)));
    }
}
