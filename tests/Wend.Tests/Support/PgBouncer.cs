using System.Diagnostics;

namespace Wend.Tests.Support;

/// <summary>A PgBouncer of a test's own, on loopback, in front of every database of a server.</summary>
internal sealed class PgBouncer : IDisposable
{
    private static readonly string? Program = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
        .Split(Path.PathSeparator).Select(folder => Path.Join(folder, "pgbouncer")).FirstOrDefault(File.Exists);

    private readonly Scratch _folder;
    private readonly Process _process;

    /// <param name="server">What it connects to.</param>
    /// <param name="settings">Lines of its configuration.</param>
    public PgBouncer(Postgres server, params string[] settings)
    {
        Repository.Require(Program is not null, "PgBouncer");
        _folder = new Scratch();
        var configuration = _folder.Write("pgbouncer.ini", $"""
            [databases]
            * = host=127.0.0.1 port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {Port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {_folder.Write("users", "\"wend\" \"hunter2\"\n")}
            {string.Join('\n', settings)}

            """);

        // It refuses to run as root, and reads its files before it becomes another user.
        string[] arguments = Environment.IsPrivilegedProcess ? ["-u", "nobody", configuration] : [configuration];
        _process = Process.Start(new ProcessStartInfo(Program!, arguments) { RedirectStandardError = true })!;
        var log = "";
        while (!log.Contains("process up")) log += _process.StandardError.ReadLine() ?? throw new InvalidOperationException(log);
        _ = _process.StandardError.ReadToEndAsync();
    }

    public int Port { get; } = ServerProcess.FreePort();

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Dispose();
    }
}
