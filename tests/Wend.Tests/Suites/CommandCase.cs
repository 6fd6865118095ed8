using System.Text.Json;

namespace Wend.Tests.Suites;

/// <summary>A case that has some files, a command to run among them, and what that must give.</summary>
internal static class CommandCase
{
    public static async Task CheckAsync(JsonElement expected)
    {
        using var folder = new Scratch();
        foreach (var file in expected.GetProperty("files").EnumerateObject())
        {
            if (Path.GetExtension(file.Name) == ".db") folder.WriteSqlite(file.Name, file.Value.GetString()!);
            else folder.Write(file.Name, file.Value.GetString()!);
        }
        foreach (var command in expected.TryGetProperty("before", out var before) ? before.EnumerateArray().ToArray() : [])
        {
            (await InCurrentFolder.RunAsync(folder, [.. command.EnumerateArray().Select(word => word.GetString()!)])).Succeeded();
        }

        var run = await InCurrentFolder.RunAsync(folder, [.. expected.Texts("args"), "--output", "jsonl"]);

        Assert.True(expected.GetProperty("exit").GetInt32() == run.Status, $"status {run.Status}: {run.Output}{run.Errors}");
        Assert.Contains(expected.Text("stderr") ?? "", run.Errors);
        Assert.True(expected.GetProperty("rows").GetArrayLength() == run.Rows.Length, run.Output + run.Errors);
        foreach (var (wanted, row) in expected.GetProperty("rows").EnumerateArray().Zip(run.Rows))
        {
            Assert.All(
                wanted.EnumerateObject(),
                member => Assert.True(JsonElement.DeepEquals(member.Value, row.GetProperty(member.Name)), run.Output));
        }
    }
}
