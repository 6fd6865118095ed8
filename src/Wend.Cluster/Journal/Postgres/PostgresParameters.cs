using System.Globalization;
using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>
/// libpq's connection parameters. Each comes from the URL, or else from the service that it names, or else from a variable.
/// A message names a parameter and never its value, which a stray character can fill with part of a password.
/// </summary>
internal sealed class PostgresParameters
{
    /// <summary>Every parameter, with its variable if it has one.</summary>
    private static readonly Dictionary<string, string?> Variables = """
        host=PGHOST hostaddr=PGHOSTADDR port=PGPORT dbname=PGDATABASE user=PGUSER password=PGPASSWORD passfile=PGPASSFILE
        service=PGSERVICE options=PGOPTIONS application_name=PGAPPNAME fallback_application_name client_encoding=PGCLIENTENCODING
        connect_timeout=PGCONNECT_TIMEOUT keepalives keepalives_idle keepalives_interval keepalives_count tcp_user_timeout
        target_session_attrs=PGTARGETSESSIONATTRS load_balance_hosts=PGLOADBALANCEHOSTS replication pool_max_conns
        sslmode=PGSSLMODE sslrootcert=PGSSLROOTCERT sslcert=PGSSLCERT sslkey=PGSSLKEY sslpassword sslcertmode=PGSSLCERTMODE
        sslnegotiation=PGSSLNEGOTIATION sslcompression=PGSSLCOMPRESSION sslcrl=PGSSLCRL sslcrldir=PGSSLCRLDIR sslsni=PGSSLSNI
        ssl_min_protocol_version=PGSSLMINPROTOCOLVERSION ssl_max_protocol_version=PGSSLMAXPROTOCOLVERSION sslkeylogfile
        channel_binding=PGCHANNELBINDING require_auth=PGREQUIREAUTH requirepeer=PGREQUIREPEER scram_client_key scram_server_key
        gssencmode=PGGSSENCMODE krbsrvname=PGKRBSRVNAME gsslib=PGGSSLIB gssdelegation=PGGSSDELEGATION
        min_protocol_version=PGMINPROTOCOLVERSION max_protocol_version=PGMAXPROTOCOLVERSION
        oauth_issuer oauth_client_id oauth_client_secret oauth_scope
        """
        .Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
        .Select(entry => entry.Split('='))
        .ToDictionary(entry => entry[0], entry => entry.ElementAtOrDefault(1));

    private readonly Dictionary<string, string> _given;
    private readonly Func<string, string?> _environment;
    private readonly HashSet<string> _read = [];

    public PostgresParameters(string url, Func<string, string?> environment)
    {
        (_given, _environment) = (PostgresUrl.Split(url), environment);
        if (this["service"] is not { } service) return;
        foreach (var (name, value) in PostgresServices.Read(service, environment)) _given.TryAdd(name, value);
    }

    /// <summary>Null if it is not set, or is empty. Whoever reads a parameter answers for honouring it.</summary>
    public string? this[string name]
    {
        get
        {
            _read.Add(name);
            var value = _given.GetValueOrDefault(name) ?? (Variables[name] is { } variable ? _environment(variable) : null);
            return string.IsNullOrEmpty(value) ? null : value;
        }
    }

    public static bool IsKnown(string name) => Variables.ContainsKey(name);

    public int? Number(string name, int least, int most) => this[name] is { } text ? NumberIn(text, name, least, most) : null;

    public int NumberIn(string text, string name, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw Refusal(name, $"takes a number from {least} to {most}");

    /// <summary>The value as it is spelled among the choices, or null if it is not set.</summary>
    public string? OneOf(string name, params string[] choices)
    {
        if (this[name] is not { } value) return null;
        var listed = choices is [var only] ? $"only {only}" : $"{string.Join(", ", choices[..^1])} or {choices[^1]}";
        return Array.Find(choices, choice => Plain(choice).Equals(Plain(value), StringComparison.OrdinalIgnoreCase))
            ?? throw Refusal(name, $"takes {listed} in Wend");
    }

    /// <summary>The member of one of Npgsql's enums that has the chosen name.</summary>
    public T? Choice<T>(string name, params string[] choices)
        where T : struct, Enum =>
        OneOf(name, choices) is { } choice ? Enum.Parse<T>(Plain(choice), ignoreCase: true) : null;

    public string? ExistingFile(string name)
    {
        var file = this[name];
        return file is null || File.Exists(file) ? file : throw Refusal(name, $"names {file}, which does not exist");
    }

    /// <summary>Called last, so that no parameter can be passed over in silence.</summary>
    public void RefuseUnread()
    {
        var unread = Variables.Keys.Except(_read).ToList().Find(name => this[name] is not null);
        if (unread is not null) throw Refusal(unread, "is not supported by Wend; leave it out");
    }

    public ProblemException Refusal(string name, string complaint) => ProblemException.BadInput(
        $"PostgreSQL's {(_given.ContainsKey(name) ? $"parameter {name}" : $"variable {Variables[name]}")} {complaint}");

    private static string Plain(string choice) => choice.Replace("-", "");
}
