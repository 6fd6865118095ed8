using System.Data.Common;
using Wend.Cluster.Journal.Postgres;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Rules;

namespace Wend.Cluster.Outside;

/// <param name="Quoted">Its name, as SQL has it.</param>
/// <param name="Type">The name of its type.</param>
internal sealed record OutsideColumn(string Quoted, string Type);

/// <summary>
/// An attached SQL database. Each read has a connection of its own, so none is stale and nothing is held between queries. A name
/// reaches the SQL only in quotes, and all values of a column as one parameter.
/// </summary>
/// <param name="name">What it is attached as.</param>
internal abstract class OutsideDatabase(string name) : IOutsideDatabase
{
    /// <summary>The longest that a database may stay silent.</summary>
    protected const int PatienceSeconds = 30;

    protected static Value Null { get; } = new(NodeKind.Null, "null");

    /// <summary>What a new connection runs first, if that is how it is kept from writing.</summary>
    protected virtual string? Preamble => null;

    /// <summary>The name of a table that every database of this kind has, and lets anyone read.</summary>
    protected abstract string[] SystemTable { get; }

    /// <param name="options">Each is NAME=LOCATION. No complaint repeats one, as it may hold a password.</param>
    public static Attachments Attach(IEnumerable<string> options)
    {
        const string Sqlite = "sqlite:";
        Dictionary<string, IOutsideDatabase> byName = [];
        foreach (var option in options)
        {
            if (option.Split('=', 2) is not [[var first, ..] name, var location] || !char.IsLetter(first)
                || !name.All(character => char.IsLetterOrDigit(character) || character is '_' or '-'))
            {
                throw Malformed();
            }
            OutsideDatabase database = PostgresUrl.Is(location) ? new OutsidePostgres(name, location)
                : location.StartsWith(Sqlite, StringComparison.Ordinal) && location != Sqlite
                    ? new OutsideSqlite(name, location[Sqlite.Length..])
                : throw Malformed();
            if (!byName.TryAdd(name, database)) throw ProblemException.BadInput($"two databases are attached as {name}");
        }
        return new Attachments(byName);

        static ProblemException Malformed() =>
            ProblemException.BadInput("--attach takes NAME=sqlite:FILE or NAME=postgres://...");
    }

    public void Check(CancellationToken cancellation) =>
        Read(new OutsideTable(name, SystemTable, [new Var("Any")], []), [new ColumnFilter(0, [])], _ => { }, cancellation);

    public string SqlFor(OutsideTable table, int[] given) =>
        With(table, [.. given.Select(column => new ColumnFilter(column, []))], command => command.CommandText, default);

    public void Read(OutsideTable table, ColumnFilter[] filters, Action<Value[]> take, CancellationToken cancellation)
    {
        int ReadAll(DbCommand command)
        {
            using var rows = Budget.WhileWaiting(() => command.ExecuteReaderAsync(cancellation).GetAwaiter().GetResult());
            while (Budget.WhileWaiting(() => rows.ReadAsync(cancellation).GetAwaiter().GetResult()))
            {
                take([.. Enumerable.Range(0, rows.FieldCount).Select(at => rows.IsDBNull(at) ? Null : ValueAt(rows, at))]);
            }
            return 0;
        }
        Budget.Current?.Awaited = $"the database {name}";
        With(table, filters, ReadAll, cancellation);
        Budget.Current?.Awaited = null;
    }

    protected abstract DbConnection NewConnection();

    /// <summary>Stops what a connection is doing, where a command's own cancellation does not.</summary>
    protected virtual void Interrupt(DbConnection connection) { }

    protected abstract bool IsMissingTable(DbException failure);

    /// <summary>The expression that gives a column in the form that <see cref="ValueAt"/> reads.</summary>
    protected abstract string Selected(OutsideColumn column);

    /// <summary>A condition that any of some values passes, and the value of its one parameter.</summary>
    protected abstract (string Sql, object Argument) Condition(OutsideColumn column, string parameter, Value[] values);

    protected abstract Value ValueAt(DbDataReader row, int column);

    private static string Quoted(string identifier) => $"\"{identifier.Replace("\"", "\"\"")}\"";

    private T With<T>(OutsideTable table, ColumnFilter[] filters, Func<DbCommand, T> use, CancellationToken cancellation)
    {
        var from = string.Join('.', table.Name.Select(Quoted));
        if (from.Contains('\0')) throw ProblemException.BadInput($"{name}: a table's name cannot hold NUL");
        try
        {
            using var connection = NewConnection();
            using var command = connection.CreateCommand();
            Budget.WhileWaiting(() => OpenAsync(command, cancellation).GetAwaiter().GetResult());
            using var stopping = cancellation.Register(() => Interrupt(connection));
            var columns = Budget.WhileWaiting(() => ColumnsOfAsync(command, from, cancellation).GetAwaiter().GetResult());
            if (columns.Length < table.Columns.Length)
            {
                throw ProblemException.BadInput($"{name}: {from} has {columns.Length} columns, and not {table.Columns.Length}");
            }
            var conditions = Array.ConvertAll(filters, filter => AddCondition(command, columns[filter.Column], filter));
            command.CommandText = $"select {string.Join(", ", columns[..table.Columns.Length].Select(Selected))} from {from}"
                + (conditions is [] ? "" : $" where {string.Join(" and ", conditions)}");
            return use(command);
        }
        catch (DbException failure)
        {
            cancellation.ThrowIfCancellationRequested();
            throw IsMissingTable(failure)
                ? ProblemException.BadInput($"{name} has no table {from}")
                : ProblemException.Unavailable($"the database {name} failed: {failure.GetBaseException().Message}");
        }
    }

    private async Task<int> OpenAsync(DbCommand command, CancellationToken cancellation)
    {
        await command.Connection!.OpenAsync(cancellation).ConfigureAwait(false);
        command.CommandText = Preamble;
        return Preamble is null ? 0 : await command.ExecuteNonQueryAsync(cancellation).ConfigureAwait(false);
    }

    private static async Task<OutsideColumn[]> ColumnsOfAsync(DbCommand command, string table, CancellationToken cancellation)
    {
        command.CommandText = $"select * from {table} limit 0";
        await using var none = await command.ExecuteReaderAsync(cancellation).ConfigureAwait(false);
        OutsideColumn ColumnAt(int at) => new(Quoted(none.GetName(at)), none.GetDataTypeName(at));
        return [.. Enumerable.Range(0, none.FieldCount).Select(ColumnAt)];
    }

    private string AddCondition(DbCommand command, OutsideColumn column, ColumnFilter filter)
    {
        var parameter = command.CreateParameter();
        parameter.ParameterName = $"@given{filter.Column}";
        (var sql, parameter.Value) = Condition(column, parameter.ParameterName, filter.Values);
        command.Parameters.Add(parameter);
        return filter.Values.Any(value => value.Text == Null.Text) ? $"({sql} or {column.Quoted} is null)" : sql;
    }
}
