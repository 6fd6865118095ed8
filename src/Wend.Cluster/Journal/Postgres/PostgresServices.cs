using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>libpq's service files, in which each <c>[section]</c> names a set of connection parameters.</summary>
internal static class PostgresServices
{
    public static List<(string Name, string Value)> Read(string service, Func<string, string?> environment)
    {
        var usual = OperatingSystem.IsWindows()
            ? Path.Join(environment("APPDATA"), "postgresql", ".pg_service.conf")
            : Path.Join(environment("HOME"), ".pg_service.conf");
        var shared = environment("PGSYSCONFDIR") is { } folder ? Path.Join(folder, "pg_service.conf") : null;
        foreach (var file in new[] { environment("PGSERVICEFILE") ?? usual, shared }.Where(File.Exists))
        {
            string[] lines = [.. File.ReadLines(file!).Select(line => line.Trim())];
            var heading = Array.IndexOf(lines, $"[{service}]");
            if (heading < 0) continue;
            var section = lines.Index().Skip(heading + 1).TakeWhile(line => !line.Item.StartsWith('['));
            return [.. section.Where(line => line.Item is not ("" or ['#', ..])).Select(line => ParameterIn(line, file!))];
        }
        throw ProblemException.BadInput($"the PostgreSQL service '{service}' is in no service file; PGSERVICEFILE names one");
    }

    private static (string Name, string Value) ParameterIn((int Index, string Text) line, string file) =>
        line.Text.Split('=', 2) is [not "service" and var name, var value] && PostgresParameters.IsKnown(name)
            ? (name, value)
            : throw ProblemException.BadInput($"{file}:{line.Index + 1}: expected one of libpq's parameters, as NAME=VALUE");
}
