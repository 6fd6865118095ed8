using System.Text;
using System.Text.Json;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Building;

/// <summary>Keeps a folder in line with the rows of a program: a file, a template and an object each.</summary>
/// <param name="folder">Where the pages go.</param>
/// <param name="refuse">Gives the error for a page and a complaint.</param>
internal sealed class Site(string folder, Func<string, string, ProblemException> refuse)
{
    // By page, its rows. There is more than one only while the site is refused.
    private readonly Dictionary<string, List<Row>> _rows = [];
    private readonly HashSet<string> _stale = [];
    private readonly HashSet<string> _built = [];

    /// <summary>Forgets all rows, so that the next update also deletes the pages that no longer have one.</summary>
    public void Clear()
    {
        _stale.UnionWith(_rows.Keys);
        _rows.Clear();
    }

    public void Take(IEnumerable<Row> removed, IEnumerable<Row> added)
    {
        foreach (var row in removed)
        {
            var name = NoteStale(row);
            _rows[name].RemoveAll(known => known.Utf8Json.Span.SequenceEqual(row.Utf8Json.Span));
            if (_rows[name] is []) _rows.Remove(name);
        }
        foreach (var row in added)
        {
            var name = NoteStale(row);
            _rows[name] = [.. _rows.GetValueOrDefault(name) ?? [], row];
        }
    }

    /// <summary>Writes the pages that differ, and returns what it did. If any is refused or fails, it writes none.</summary>
    public string Update(Templates templates)
    {
        string[] names = [.. _stale.Where(_rows.ContainsKey).Order(StringComparer.Ordinal)];
        foreach (var name in names)
        {
            var complaint = _rows[name].Count > 1 ? $"{_rows[name].Count} pages have the name '{name}'"
                : PageNames.ComplaintAbout(name, _rows.ContainsKey, folder)
                    ?? templates.ComplaintAbout($"{CellOf(_rows[name][0], 1)}");
            if (complaint is not null) throw refuse(name, complaint);
        }
        var differing = names.Select(name => (Name: name, Bytes: BytesOf(_rows[name][0], templates)))
            .Where(page => !IsAsWritten(page.Name, page.Bytes)).ToList();

        // Only a file that this run has built is known to be its own.
        var gone = _stale.Where(name => !_rows.ContainsKey(name) && _built.Remove(name)).ToList();
        foreach (var name in gone) File.Delete(Path.Join(folder, name));
        foreach (var (name, bytes) in differing) Write(name, bytes);
        _built.UnionWith(names);
        _stale.Clear();
        return $"{differing.Count} written, {_rows.Count - differing.Count} unchanged"
            + (gone is [] ? "" : $", {gone.Count} deleted");
    }

    private static JsonElement CellOf(Row row, int column) => row.Json.EnumerateObject().ElementAt(column).Value;

    private static byte[] BytesOf(Row row, Templates templates) =>
        Encoding.UTF8.GetBytes(templates.Apply($"{CellOf(row, 1)}", CellOf(row, 2)));

    private string NoteStale(Row row)
    {
        var name = $"{CellOf(row, 0)}";
        _stale.Add(name);
        return name;
    }

    private bool IsAsWritten(string name, byte[] bytes) =>
        new FileInfo(Path.Join(folder, name)) is { Exists: true, LinkTarget: null } file
        && file.Length == bytes.Length && File.ReadAllBytes(file.FullName).AsSpan().SequenceEqual(bytes);

    // A server that reads the folder meanwhile gets the old page or the new, and a symbolic link is replaced and not followed.
    private void Write(string name, byte[] bytes)
    {
        var file = new FileInfo(Path.Join(folder, name));
        file.Directory!.Create();
        var unfinished = Path.Join(file.DirectoryName, $".{Guid.NewGuid():N}.tmp");
        try
        {
            File.WriteAllBytes(unfinished, bytes);
            File.Move(unfinished, file.FullName, overwrite: true);
        }
        finally
        {
            File.Delete(unfinished);
        }
    }
}
