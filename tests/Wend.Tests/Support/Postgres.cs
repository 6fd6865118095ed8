using System.Diagnostics;
using Npgsql;

namespace Wend.Tests.Support;

/// <summary>A PostgreSQL server of a test's own, on loopback.</summary>
internal sealed class Postgres : IDisposable
{
    private static readonly string? Programs = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Concat(Directory.Exists("/usr/lib/postgresql")
            ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => version + "/bin")
            : [])
        .FirstOrDefault(folder => File.Exists(Path.Join(folder, "initdb")));

    private readonly Scratch _folder = new();
    private readonly int _port = ServerProcess.FreePort();
    private int _databaseCount;

    public Postgres()
    {
        // PostgreSQL refuses to run as root.
        if (Environment.IsPrivilegedProcess) Run("chown", "nobody", _folder.Folder);
        RunOwn("initdb", "-D", _folder["data"], "-U", "wend", "-A", "trust", "--no-sync");
        Start();
    }

    public static bool IsInstalled => Programs is not null;

    /// <summary>Makes an empty database, and returns its URL, which has a password that no message may show.</summary>
    public string NewDatabase()
    {
        var name = $"db{++_databaseCount}";
        using var connection = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={_port};Username=wend;Database=postgres;Pooling=false;GSS Encryption Mode=Disable");
        connection.Open();
        using var create = new NpgsqlCommand($"CREATE DATABASE {name}", connection);
        create.ExecuteNonQuery();
        return $"postgres://wend:hunter2@127.0.0.1:{_port}/{name}";
    }

    public void Start() => RunOwn(
        "pg_ctl", "start", "-w", "-D", _folder["data"], "-l", _folder["log"], "-o", $"-p {_port} -h 127.0.0.1 -k '' -N 200");

    /// <summary>As in a crash.</summary>
    public void Stop() => RunOwn("pg_ctl", "stop", "-w", "-D", _folder["data"], "-m", "immediate");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"])) Stop();
        _folder.Dispose();
    }

    private static void RunOwn(string program, params string[] arguments) => Run(Environment.IsPrivilegedProcess
        ? ["setpriv", "--reuid", "nobody", "--regid", "nogroup", "--clear-groups", Path.Join(Programs, program), .. arguments]
        : [Path.Join(Programs, program), .. arguments]);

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
