using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;

namespace Wend.Cluster.Journal;

/// <summary>Runs SQL whose values are the parameters <c>@p0</c>, <c>@p1</c> and so on.</summary>
internal static class SqlCommands
{
    /// <summary>Whether an exception says that the database, or the way to it, has failed.</summary>
    public static bool IsFailure(Exception error) =>
        error is DbException or IOException or UnauthorizedAccessException or TimeoutException or SocketException
            or AuthenticationException or CryptographicException;

    public static DbCommand CommandFor(this DbConnection connection, string sql, params object[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (at, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{at}", value);
            command.Parameters.Add(parameter);
        }
        return command;
    }

    public static int Execute(this DbConnection connection, string sql, params object[] values)
    {
        using var command = connection.CommandFor(sql, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>
    /// The rows of the first statement that has columns. On PostgreSQL, all the statements are one transaction.
    /// </summary>
    public static List<T> Query<T>(this DbConnection connection, string sql, Func<DbDataReader, T> read, params object[] values)
    {
        using var command = connection.CommandFor(sql, values);
        using var rows = command.ExecuteReader();
        List<T> results = [];
        while (rows.Read()) results.Add(read(rows));
        return results;
    }
}
