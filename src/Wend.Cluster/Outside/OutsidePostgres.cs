using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using Npgsql;
using Wend.Cluster.Journal.Postgres;
using Wend.Engine.Values;
using Wend.Graph.Documents;

namespace Wend.Cluster.Outside;

/// <summary>Values come as JSON, which has all the digits of a number, and one form for a date on any server.</summary>
internal sealed class OutsidePostgres : OutsideDatabase
{
    private readonly string _connectionString;

    public OutsidePostgres(string name, string url)
        : base(name)
    {
        var settings = PostgresSettings.Read(url, Environment.GetEnvironmentVariable);
        (settings.Pooling, settings.MaxAutoPrepare, settings.CommandTimeout) = (false, 0, PatienceSeconds);

        // It is only read, so a standby will do.
        settings.TargetSessionAttributes = null;
        _connectionString = settings.ToString();
    }

    // A transaction works behind any pooler, unlike a setting of the session.
    protected override string Preamble => "begin read only; set local timezone = 'UTC'";

    protected override string[] SystemTable => ["pg_catalog", "pg_am"];

    protected override DbConnection NewConnection() => new NpgsqlConnection(_connectionString);

    protected override bool IsMissingTable(DbException failure) => failure.SqlState == PostgresErrorCodes.UndefinedTable;

    protected override string Selected(OutsideColumn column) => $"to_json({column.Quoted})::text";

    // An index serves only a comparison in the column's own type. A value that is none of that type fits no row, and is left out.
    protected override (string Sql, object Argument) Condition(OutsideColumn column, string parameter, Value[] values)
    {
        var texts = values.Select(value => value.Text!).Where(text => !text.Contains('\0'));
        var numbers = values.Where(value => double.IsFinite(value.Number)).Select(value => value.Text!);
        (string, object) As(string type, IEnumerable<string> fitting, string? compared = null) =>
            ($"{compared ?? column.Quoted} = any({parameter}::{type}[])", fitting.ToArray());

        return column.Type.Split('(')[0] switch
        {
            "smallint" or "integer" or "bigint" => As("bigint", numbers.SelectMany(AsWhole)),
            "numeric" => As("numeric", numbers),
            "real" or "double precision" => As("numeric", numbers, $"{column.Quoted}::text::numeric"),
            "text" or "character varying" => As("text", texts),
            "uuid" => As("uuid", texts.Where(text => Guid.TryParseExact(text, "D", out var id) && $"{id}" == text)),
            "date" => As("date", texts.Where(text => DateOnly.TryParseExact(text, "O", out _))),
            _ => As("text", texts, $"(to_json({column.Quoted}) #>> '{{}}')"),
        };
    }

    protected override Value ValueAt(DbDataReader row, int column) => row.GetString(column) switch
    {
        ['"', ..] json => Value.Of(JsonElement.Parse(json).GetString()!),
        ['{' or '[', ..] json => Value.Of(json),
        "null" => Null,
        "true" => Value.Of(true),
        "false" => Value.Of(false),
        var number => new Value(NodeKind.Number, number),
    };

    private static string[] AsWhole(string number) =>
        long.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var whole)
            ? [whole.ToString(CultureInfo.InvariantCulture)]
            : [];
}
