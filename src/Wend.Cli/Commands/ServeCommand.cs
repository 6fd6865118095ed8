using System.CommandLine;
using Microsoft.Extensions.Logging;
using Wend.Cluster;
using Wend.Engine.Dataflow.Plans;
using Wend.Graph;
using Wend.Server;

namespace Wend.Cli.Commands;

internal sealed class ServeCommand : ExampleCommand
{
    private const int SpareThreads = 16;

    private readonly Terminal _terminal;
    private readonly ConfigFile _config;
    private readonly DatabaseOptions _database;
    private readonly HistoryOption _history;
    private readonly ServerOptions _server;
    private readonly ClusterOptions _cluster;
    private readonly Option<LogDetail?> _log;
    private readonly LimitOptions _limits;

    public ServeCommand(Terminal terminal)
        : base(
            "serve",
            "Serve a database over HTTP, until stopped.",
            "wend serve                                                   ./.wend, on loopback",
            "wend serve --config /etc/wend.conf                           with the options in a file",
            "WEND_TOKEN=secret wend serve --listen 0.0.0.0:7700 --db postgres://wend@db/wend",
            "wend serve --db postgres://wend@db/wend --listen 127.0.0.1:7701 --cluster 127.0.0.1:7711 --seed 127.0.0.1:7710")
    {
        _terminal = terminal;
        _config = new ConfigFile(this);
        _database = new DatabaseOptions(this, mayCreate: true, mayBeRemote: false);
        _database.OfferAttaching(this);
        _history = new HistoryOption(this);
        _server = new ServerOptions(this);
        _cluster = new ClusterOptions(this);
        _log = this.AddChoice<LogDetail>("--log", "What to log on standard error; debug has each request [default: info]");
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private enum LogDetail
    {
        Debug = LogLevel.Debug,
        Info = LogLevel.Information,
        Warning = LogLevel.Warning,
        None = LogLevel.None,
    }

    /// <inheritdoc cref="ConfigFile.Arguments"/>
    public string[] ArgumentsFromFile(ParseResult parsed) => _config.Arguments(parsed);

    // It tells of a wrong password before a user's query does, and loads the driver. Documents are served meanwhile.
    private static void CheckInBackground(IOutsideDatabase attached, ILogger log, CancellationToken stopped) => Task.Run(
        () =>
        {
            try
            {
                attached.Check(stopped);
            }
            catch (ProblemException problem)
            {
                log.ActorComplained("--attach", problem.Message);
            }
        },
        stopped);

    private async Task RunAsync(ParseResult parsed, CancellationToken stopped)
    {
        var (settings, history) = (_server.Read(parsed), _history.Read(parsed));
        var opening = _database.Settings(parsed, _limits.Read(parsed)) with
        {
            Member = _cluster.Read(parsed, settings.IsInsecure, _config.Text(parsed)),
            TimeLimit = new(settings.MaxQueryTime, "--max-query-seconds"),
        };
        using var logs = Telemetry.Logs((LogLevel)(parsed.GetValue(_log) ?? LogDetail.Info));
        var log = logs.CreateLogger("Wend");

        // Sites apply commits and call the database on the pool's threads, which by default it adds only one or two a second.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, completionPortThreads: 1);

        var rehearsing = Task.Run(() => Rehearsal.RunAsync(stopped), stopped);
        foreach (var attached in opening.Attached.All) CheckInBackground(attached, log, stopped);

        // Disposed in reverse: requests finish, and then the database closes.
        Database Start() => Database.Start(_database.Location(parsed), opening with { Log = log.ActorComplained });
        await using var database = await StandIn.UntilStartedAsync(Start, settings, logs, stopped);
        if (database is null) return;
        await using var server = await WendServer.StartAsync(database, settings, logs, stopped);
        database.Announce(server.Url);

        await database.WaitUntilReadyAsync(stopped);
        if (history is not null) await database.KeepHistoryAsync(history, stopped);
        await rehearsing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var version = (await database.DescribeAsync(stopped)).Version;
        log.Ready(server.Url, version);
        _terminal.Print($"listening on {server.Url}");
        await ((Task)database.Stopped.WaitAsync(stopped))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        if (!stopped.IsCancellationRequested) throw await database.Stopped;
        log.Stopping();
    }
}
