using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;
using Wend.Cluster.Outside;
using Wend.Engine.Dataflow.Plans;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>The options that say which database a command works on.</summary>
internal sealed class DatabaseOptions
{
    private const string UsualFolder = ".wend";

    private readonly Option<string?> _db;
    private readonly Option<string?> _cache;
    private readonly Option<string?>? _server;
    private readonly Option<string?>? _token;
    private readonly Option<string?>? _authority;
    private readonly Option<int?>? _sites;
    private Option<string[]>? _attach;

    /// <param name="command">Gets the options.</param>
    /// <param name="mayCreate">Whether the command can make a database.</param>
    /// <param name="mayBeRemote">Whether it can use a server.</param>
    public DatabaseOptions(Command command, bool mayCreate = false, bool mayBeRemote = true)
    {
        _db = command.AddOption<string?>(
            "--db", "FOLDER|URL", $"A folder, or postgres://USER@HOST:PORT/NAME [default: {UsualFolder}]");
        _cache = command.AddOption<string?>("--cache", "FOLDER", "Keep the local copies of the database's segments here");
        if (mayBeRemote) _server = command.AddOption<string?>("--server", "URL", "Use this server instead; commas list members");
        if (mayBeRemote) _token = command.AddOption<string?>("--token", "T", "The server's token");
        if (mayBeRemote) _authority = command.AddOption<string?>("--ca", "PEM", "Trust only this authority's certificates");
        if (mayCreate)
        {
            _sites = command.AddNumber(
                "--sites", "N", "The number of partitions of a new database, or of a query on files", SiteLayout.MaxSites);
        }
    }

    /// <summary>Gives <c>--attach</c> to a command that runs rules.</summary>
    public void OfferAttaching(Command command) => _attach = command.AddOption<string[]>(
        "--attach", "NAME=URL", "Let extern read this database, sqlite:FILE or postgres://...; repeatable");

    public string Location(ParseResult parsed) => parsed.GetValue(_db) ?? UsualFolder;

    public bool IsNamed(ParseResult parsed) => parsed.GetValue(_db) is not null || parsed.ValueOf(_server) is not null;

    public bool IsNamedOrThere(ParseResult parsed) => IsNamed(parsed) || Directory.Exists(UsualFolder);

    public DatabaseSettings Settings(ParseResult parsed, Limits? limits = null) => new()
    {
        Sites = parsed.ValueOf(_sites) is { } sites ? new SiteLayout(sites).SiteCount : null,
        CacheFolder = parsed.GetValue(_cache),
        Limits = limits ?? Limits.Default,
        Attached = parsed.ValueOf(_attach) is [_, ..] given ? OutsideDatabase.Attach(given) : Attachments.None,
    };

    public async Task<IWendDatabase> OpenAsync(
        ParseResult parsed, CancellationToken cancellation, bool create = false, Limits? limits = null)
    {
        if (parsed.ValueOf(_server) is not { } server)
        {
            return await Database.OpenAsync(
                Location(parsed), Settings(parsed, limits) with { MustExist = !create }, cancellation);
        }
        if (parsed.GetValue(_db) is not null) throw ProblemException.BadInput("give --db or --server, not both");

        if (parsed.ValueOf(_attach) is [_, ..]) throw ProblemException.BadInput("give --attach to the server itself");
        var token = parsed.ValueOf(_token)?.Trim();
        if (token?.Any(character => character is < ' ' or > '~') == true)
        {
            throw ProblemException.BadInput("a token is printable ASCII");
        }
        return new WendClient(server.Split(',', StringSplitOptions.TrimEntries).Select(UrlOf), token, HandlerFor(parsed));
    }

    private static Uri UrlOf(string server)
    {
        var address = server.Contains("://", StringComparison.Ordinal) ? server : "http://" + server;
        return Uri.TryCreate(address, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw ProblemException.BadInput("--server takes a URL, such as http://127.0.0.1:7700, or several with commas");
    }

    private SocketsHttpHandler? HandlerFor(ParseResult parsed)
    {
        if (parsed.ValueOf(_authority) is not { } path) return null;
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(Pem.Read(path));
        var handler = ServerConnection.NewHandler();
        handler.SslOptions.CertificateChainPolicy = policy;
        return handler;
    }
}
