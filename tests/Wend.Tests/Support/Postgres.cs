using System.Diagnostics;
using System.IO.Compression;
using Npgsql;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Support;

/// <summary>A PostgreSQL server of a test's own, on loopback.</summary>
internal sealed class Postgres : IDisposable
{
    private static readonly string? Programs = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Concat(Directory.Exists("/usr/lib/postgresql")
            ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => version + "/bin")
            : [])
        .FirstOrDefault(folder =>
            File.Exists(Path.Join(folder, "initdb")) && File.Exists(Path.Join(folder, "pg_basebackup")));

    private readonly Scratch _folder = new();
    private int _databaseCount;

    public Postgres()
        : this(data => ["initdb", "-D", data, "-U", "wend", "-A", "trust", "--no-sync"]) => Start();

    private Postgres(Func<string, string[]> commandToFill)
    {
        // PostgreSQL refuses to run as root.
        if (Environment.IsPrivilegedProcess) Run("chown", "nobody", _folder.Folder);
        var command = commandToFill(_folder["data"]);
        RunOwn(command[0], command[1..]);
    }

    public static bool IsInstalled => Programs is not null;

    public int Port { get; private set; } = ServerProcess.FreePort();

    /// <summary>Where its Unix socket is, if it was started with <c>-k</c> and this.</summary>
    public string SocketFolder => _folder.Folder;

    /// <summary>Runs SQL in the database of a URL, and returns the first value that it gives.</summary>
    public static object? Execute(string url, string sql)
    {
        var place = new Uri(url);
        using var connection = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={place.Port};Username=wend;Password=hunter2;Database={place.Segments[^1]};"
                + "Pooling=false;GSS Encryption Mode=Disable");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    /// <summary>Opens a database once PostgreSQL has noticed that its last owner is dead.</summary>
    public static async Task<IWendDatabase> OpenAfterCrashAsync(string url)
    {
        const string IsUnlocked = """
            SELECT NOT EXISTS (SELECT FROM pg_locks JOIN pg_database ON oid = database
              WHERE locktype = 'advisory' AND datname = current_database())
            """;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (Execute(url, IsUnlocked) is false) await Task.Delay(50, patience.Token);
        return await EmbeddedWend.OpenAsync(url, null, patience.Token);
    }

    public static void LoadDump(string url, string packedFile)
    {
        using var dump = new StreamReader(new GZipStream(File.OpenRead(packedFile), CompressionMode.Decompress));
        Execute(url, dump.ReadToEnd());
    }

    /// <summary>The URL of the same database on another port.</summary>
    public static string OnPort(string url, int port) => new UriBuilder(url) { Port = port }.Uri.ToString();

    /// <summary>Makes an empty database, and returns its URL, which has a password that no message may show.</summary>
    public string NewDatabase()
    {
        var name = $"db{++_databaseCount}";
        Execute(UrlOf("postgres"), $"CREATE DATABASE {name}");
        return UrlOf(name);
    }

    public void Start(string options = "") => RunOwn(
        "pg_ctl", "start", "-w", "-D", _folder["data"], "-l", _folder["log"],
        "-o", $"-p {Port} -h 127.0.0.1 -k '' -N 200 {options}");

    /// <summary>As in a crash.</summary>
    public void Stop() => RunOwn("pg_ctl", "stop", "-w", "-D", _folder["data"], "-m", "immediate");

    public void Restart()
    {
        Stop();
        Start();
    }

    /// <summary>From the next start, every role but the superuser needs TLS and this method of <c>pg_hba.conf</c>.</summary>
    public void Demand(string method) => File.WriteAllText(
        _folder["data/pg_hba.conf"],
        $"local all all trust\nhost all,replication wend all trust\nhostssl all all all {method}\n");

    public void RestartWithTls(Authority authority)
    {
        foreach (var name in (string[])["tls.crt", "tls.key", "ca.crt"])
        {
            var owner = Environment.IsPrivilegedProcess ? "nobody" : Environment.UserName;
            Run("install", "-m", "600", "-o", owner, Path.Join(authority.Folder, name), _folder[$"data/{name}"]);
        }
        Stop();
        Start("-c ssl=on -c ssl_cert_file=tls.crt -c ssl_key_file=tls.key -c ssl_ca_file=ca.crt");
    }

    /// <summary>A base backup as of now, which is not yet started.</summary>
    public Postgres Copy() =>
        new(data => ["pg_basebackup", "-D", data, "-h", "127.0.0.1", "-p", $"{Port}", "-U", "wend", "-c", "fast", "--no-sync"]);

    /// <summary>Crashes, and has a copy take over at the same address.</summary>
    /// <param name="copy">It lacks all that was written since it was made.</param>
    /// <param name="promotes">Whether it is promoted as a replica is, or only started as a restored disk would be.</param>
    public void FailOverTo(Postgres copy, bool promotes = true)
    {
        Stop();
        copy.Port = Port;
        if (promotes)
        {
            copy.StartAsStandby();
            copy.Promote();
        }
        else
        {
            copy.Start();
        }
    }

    public void StartAsStandby()
    {
        File.WriteAllText(_folder["data/standby.signal"], "");
        Start();
    }

    public void Promote() => RunOwn("pg_ctl", "promote", "-w", "-D", _folder["data"]);

    public void EndAllConnections() => Execute(
        UrlOf("postgres"), "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE application_name = 'wend'");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"])) Stop();
        _folder.Dispose();
    }

    private static void RunOwn(string program, params string[] arguments) => Run(Environment.IsPrivilegedProcess
        ? ["setpriv", "--reuid", "nobody", "--regid", "nogroup", "--clear-groups", Path.Join(Programs, program), .. arguments]
        : [Path.Join(Programs, program), .. arguments]);

    private string UrlOf(string name) => $"postgres://wend:hunter2@127.0.0.1:{Port}/{name}";

    private static void Run(params string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = "/",
        })!;
        var errors = process.StandardError.ReadToEndAsync();
        process.WaitForExit();
        if (process.ExitCode != 0) throw new InvalidOperationException($"{string.Join(' ', command)}: {errors.Result}");
    }
}
