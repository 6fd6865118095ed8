using System.Text;
using Microsoft.Data.Sqlite;

namespace Wend.Tests.Support;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("wend-test-").FullName;

    public string this[string name] => Path.Join(Folder, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string WriteSqlite(string name, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={this[name]};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
