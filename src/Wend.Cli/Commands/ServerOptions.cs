using System.CommandLine;
using Wend.Server;

namespace Wend.Cli.Commands;

/// <summary>The options of the HTTP API.</summary>
internal sealed class ServerOptions(Command command)
{
    private readonly Option<string?> _listen =
        command.AddOption<string?>("--listen", "IP:PORT", $"Where to listen [default: {ServerSettings.UsualAddress}]");
    private readonly Option<string?> _token =
        command.AddOption<string?>("--token", "T", "Require this bearer token; WEND_TOKEN keeps it out of the process list");
    private readonly Option<string?> _readToken =
        command.AddOption<string?>("--read-token", "T", "A second token, which can only read");
    private readonly Option<bool> _insecure =
        command.AddOption<bool>("--insecure", null, "Listen beyond loopback with no token, or with no TLS between members");
    private readonly Option<string?> _certificate =
        command.AddOption<string?>("--tls-cert", "PEM", "Serve HTTPS with this certificate and its chain");
    private readonly Option<string?> _key =
        command.AddOption<string?>("--tls-key", "PEM", "Its private key, unless that is in the same file");
    private readonly Option<string[]> _hosts =
        command.AddOption<string[]>("--allow-host", "NAME", "A name under which a proxy offers this server (repeatable)");
    private readonly Option<string[]> _origins =
        command.AddOption<string[]>("--allow-origin", "ORIGIN", "Let the pages of this origin use the API, by CORS (repeatable)");

    private readonly Option<double?> _slow =
        command.AddNumber(
            "--slow-query-seconds",
            "S",
            $"Log each query that takes longer [default: {ServerSettings.UsualSlowQuerySeconds}]",
            2_000_000.0);

    private readonly Option<long?> _maxBody =
        command.AddNumber(
            "--max-body-mb", "N", $"The most megabytes in a request [default: {ServerSettings.UsualMaxBodyMegabytes}]", 1L << 30);

    private readonly Option<int?> _maxQueries =
        command.AddNumber(
            "--max-queries", "N", $"The most queries running at once [default: {ServerSettings.UsualMaxQueries}]", 1_000_000);

    private readonly Option<double?> _maxSeconds =
        command.AddNumber(
            "--max-query-seconds",
            "S",
            $"The longest that a query or a view's step may take [default: {ServerSettings.UsualMaxQuerySeconds}]",
            2_000_000.0);

    private readonly Option<double?> _maxStall =
        command.AddNumber(
            "--max-stall-seconds",
            "S",
            $"The longest that a subscriber may read nothing [default: {ServerSettings.UsualMaxStallSeconds}]",
            2_000_000.0);

    public ServerSettings Read(ParseResult parsed)
    {
        var settings = new ServerSettings
        {
            Listen = ServerSettings.ParseAddress(
                "--listen", HostAndPort.ForListening(parsed.GetValue(_listen) ?? ServerSettings.UsualAddress)),

            // A token that comes from a file or a Secret often ends in a line feed, which no header can hold.
            Token = parsed.GetValue(_token)?.Trim(),
            ReadToken = parsed.GetValue(_readToken)?.Trim(),
            Certificates = parsed.GetValue(_certificate) is { } certificate
                ? Pem.ReadWithKey(certificate, parsed.GetValue(_key))
                : null,
            IsInsecure = parsed.GetValue(_insecure),
            AllowedHosts = parsed.GetValue(_hosts) ?? [],
            AllowedOrigins = Array.ConvertAll(parsed.GetValue(_origins) ?? [], ServerSettings.ParseOrigin),
            SlowQueryTime = TimeSpan.FromSeconds(parsed.GetValue(_slow) ?? ServerSettings.UsualSlowQuerySeconds),
            MaxBodyBytes = (parsed.GetValue(_maxBody) ?? ServerSettings.UsualMaxBodyMegabytes) << 20,
            MaxQueries = Math.Max(1, parsed.GetValue(_maxQueries) ?? ServerSettings.UsualMaxQueries),
            MaxQueryTime = TimeSpan.FromSeconds(parsed.GetValue(_maxSeconds) ?? ServerSettings.UsualMaxQuerySeconds),
            MaxStall = TimeSpan.FromSeconds(parsed.GetValue(_maxStall) ?? ServerSettings.UsualMaxStallSeconds),
        };
        settings.Check();
        return settings;
    }
}
