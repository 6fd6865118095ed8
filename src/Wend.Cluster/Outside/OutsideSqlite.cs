using System.Data.Common;
using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Wend.Engine.Values;
using Wend.Graph.Documents;

namespace Wend.Cluster.Outside;

internal sealed class OutsideSqlite(string name, string path) : OutsideDatabase(name)
{
    // A full path is never taken for a URI, which could ask for another mode.
    private readonly string _connectionString = new SqliteConnectionStringBuilder
    {
        DataSource = Path.GetFullPath(path),
        Mode = SqliteOpenMode.ReadOnly,
        Pooling = false,
    }.ToString();

    protected override string[] SystemTable => ["sqlite_schema"];

    protected override DbConnection NewConnection() => new SqliteConnection(_connectionString);

    protected override void Interrupt(DbConnection connection) =>
        SQLitePCL.raw.sqlite3_interrupt(((SqliteConnection)connection).Handle);

    protected override bool IsMissingTable(DbException failure) =>
        failure.Message.Contains("no such table", StringComparison.Ordinal);

    protected override string Selected(OutsideColumn column) => column.Quoted;

    // Any column can hold texts and numbers, so a value is sought as both.
    protected override (string Sql, object Argument) Condition(OutsideColumn column, string parameter, Value[] values)
    {
        static JsonValue NumberOf(Value value) => long.TryParse(value.Text, CultureInfo.InvariantCulture, out var whole)
            ? JsonValue.Create(whole)
            : JsonValue.Create(value.Number);

        var numbers = values.Where(value => double.IsFinite(value.Number)).Select(NumberOf);
        var all = new JsonArray([.. values.Select(value => JsonValue.Create(value.Text)), .. numbers]);
        return ($"{column.Quoted} in (select value from json_each({parameter}))", all.ToJsonString());
    }

    protected override Value ValueAt(DbDataReader row, int column) => row.GetValue(column) switch
    {
        long whole => Value.Of(whole),
        double real => new Value(
            double.IsFinite(real) ? NodeKind.Number : NodeKind.String, real.ToString(CultureInfo.InvariantCulture)),
        byte[] bytes => Value.Of($"\\x{Convert.ToHexStringLower(bytes)}"),
        var text => Value.Of((string)text),
    };
}
