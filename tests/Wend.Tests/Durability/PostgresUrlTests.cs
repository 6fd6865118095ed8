using Npgsql;
using Wend.Cluster.Journal.Postgres;
using Wend.Graph;

namespace Wend.Tests.Durability;

public class PostgresUrlTests
{
    [Theory]
    [InlineData("m%40e:p%2F%3F%3B%22+@db:6432/a%20b", "", "Username=m@e;Password='p/?;\"+';Host=db;Port=6432;Database=a b")]
    [InlineData("me:p@s#s:@db", "", "Password=p@s#s:;Host=db;Port=5432;Database=me")]
    [InlineData("db:1/x?user=me@host&password=p&dbname=y&port=2", "", "Username=me@host;Password=p;Database=y;Port=2")]
    [InlineData("[::1]:6432/x", "", "Host=::1;Port=6432")]
    [InlineData("a:1,[::1],c:3/x", "", "Host=a:1,[::1]:5432,c:3;Target Session Attributes=read-write")]
    [InlineData("/x?host=a,b&port=7&load_balance_hosts=random", "", "Host=a:7,b:7;Load Balance Hosts=true")]
    [InlineData("%2Frun%2Fpg/x?sslmode=require", "", "Host=/run/pg;SSL Mode=Disable")]
    [InlineData("me:p@/x?host=/cloudsql/project:region:name", "", "Host=/cloudsql/project:region:name;Port=5432")]
    [InlineData("db/x?hostaddr=127.0.0.2&target_session_attrs=read-write", "", "Host=127.0.0.2")]
    [InlineData("db/x?sslmode=require&channel_binding=require", "", "Channel Binding=Require;Require Auth=ScramSHA256")]
    [InlineData("db/x?options=endpoint%3Dep-1&connect_timeout=9", "", "Options='endpoint=ep-1';Timeout=9")]
    [InlineData("db/x?ssl=true&sslnegotiation=direct&gssencmode=disable", "", "SSL Mode=Require;SSL Negotiation=Direct")]
    [InlineData("db/x?keepalives=1&keepalives_idle=30&keepalives_interval=9", "", "TCP Keepalive Time=30;TCP Keepalive=true")]
    [InlineData("db/x?require_auth=!password,!md5,!none,!gss", "", "Require Auth=ScramSHA256,SSPI")]
    [InlineData("db/x?client_encoding=utf-8&fallback_application_name=f", "", "Application Name=f")]
    [InlineData("db/x?pool_max_conns=5", "PGAPPNAME=n", "Maximum Pool Size=4;Application Name=n")]
    [InlineData("", "PGHOST=h PGPORT=1 PGUSER=u PGPASSWORD=p PGDATABASE=d", "Host=h;Port=1;Username=u;Password=p;Database=d")]
    [InlineData("u@db:2/x", "PGHOST=h PGPORT=1 PGUSER=v PGCONNECT_TIMEOUT=3", "Host=db;Port=2;Username=u;Timeout=3")]
    public void A_URL_and_the_variables_mean_what_they_do_to_libpq(string url, string variables, string expected)
    {
        var (settings, wanted) = (Read(url, variables), new NpgsqlConnectionStringBuilder(expected));

        Assert.All(wanted.Keys, key => Assert.Equal(wanted[key], settings[key]));
    }

    [Theory]
    [InlineData("me:secret@db/x?pgbouncer=true", "", "'pgbouncer' of the postgres:// URL is not one of libpq's")]
    [InlineData("me:secret@db/x?sslmode", "", "has no value")]
    [InlineData("me:secret@db/x?sslcrl=list.pem", "", "parameter sslcrl is not supported")]
    [InlineData("me:secret@db/x", "PGREQUIREPEER=postgres", "variable PGREQUIREPEER is not supported")]
    [InlineData("me:secret@db/x?target_session_attrs=standby", "", "takes any, read-write or primary")]
    [InlineData("me:secret@db/x?ssl_min_protocol_version=TLSv1.3", "", "ssl_min_protocol_version takes")]
    [InlineData("me:secret@db/x?hostaddr=127.0.0.2&sslmode=verify-full", "", "hostaddr cannot be used")]
    [InlineData("me:secret@db/x?sslcert=absent.pem", "", "absent.pem, which does not exist")]
    [InlineData("me:secret@db/x?sslnegotiation=direct", "", "only with sslmode=require")]
    [InlineData("me:secret@db/x?require_auth=md5&channel_binding=require", "", "no way to log in")]
    [InlineData("me:secret@db/x?require_auth=md5,!none", "", "all or none")]
    [InlineData("me:secret@db/x?connect_timeout=soon", "", "takes a number")]
    [InlineData("me:secret@/x?host=a,b,c&port=1,2", "", "one for each host")]
    [InlineData("me:secret@[::1/x", "", "IPv6")]
    [InlineData("me:secret/x", "", "port takes a number")]
    [InlineData("me:1/secret@db/x", "", "%2F")]
    [InlineData("me:1?secret=@db/x", "", "%3F")]
    [InlineData("me:a@b/secret@db/x", "", "%40")]
    [InlineData("db/x?password=a&secret=b", "", "parameter 2 of")]
    [InlineData("db/x?sslmode=require;password=secret", "", "sslmode takes")]
    [InlineData("db/x?service=absent", "", "is in no service file")]
    public void What_cannot_be_honoured_is_refused_without_showing_the_password(string url, string variables, string expected)
    {
        var refusal = Assert.Throws<ProblemException>(() => Read(url, variables));

        Assert.Equal(ProblemKind.BadInput, refusal.Kind);
        Assert.Contains(expected, refusal.Message);
        Assert.DoesNotContain("secret", refusal.Message);
    }

    [Fact]
    public void A_service_comes_after_the_URL_and_before_the_variables()
    {
        using var folder = new Scratch();
        var file = folder.Write("services", "[other]\nport=1\n[main]\n# ours\nhost=db\nuser=a\n\n[last]\ndbname=z\n");

        var settings = Read("me@?service=main", $"PGSERVICEFILE={file} PGHOST=h PGDATABASE=d");

        Assert.Equal("postgres://me@db:5432/d", PostgresSettings.NameOf(settings));
    }

    [Theory, InlineData("host=db dbname=x password=secret"), InlineData("Server=db;Password=secret;")]
    [InlineData("jdbc:postgresql://db/x?password=secret")]
    public async Task Another_kind_of_connection_string_is_not_taken_for_a_folder(string location)
    {
        var run = await WendRun.OfAsync("ls", "--db", location);

        Assert.Equal((2, "error: --db takes a folder or a postgres:// URL\n"), (run.Status, run.Errors));
    }

    private static NpgsqlConnectionStringBuilder Read(string url, string variables) => PostgresSettings.Read(
        $"postgresql://{url}",
        name => variables.Split(' ').Select(variable => variable.Split('=')).FirstOrDefault(pair => pair[0] == name)?[1]);
}
