using System.Text.Json;

namespace Wend.Tests.Support;

/// <summary>The checkout, and the outside things that some tests need.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Samples => Path.Join(Root, "docs", "samples");

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Skips the test if something is absent, except in CI, where that is a failure.</summary>
    public static void Require(bool isPresent, string what)
    {
        if (isPresent) return;
        Assert.False(Environment.GetEnvironmentVariable("CI") == "true", $"CI needs {what}");
        Assert.Skip($"needs {what}");
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Join(folder.FullName, "Cluster.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}

/// <summary>A conformance suite in <c>../shared/suites</c>.</summary>
internal sealed class Suite
{
    private readonly Dictionary<string, JsonElement> _cases = [];

    public Suite(string name)
    {
        Folder = Path.GetFullPath(Path.Join(Repository.Root, "..", "shared", "suites", name));
        var file = Path.Join(Folder, "cases.jsonl");
        if (File.Exists(file))
        {
            _cases = File.ReadLines(file).Select(line => JsonElement.Parse(line)).ToDictionary(row => row.Text("id")!);
        }
    }

    public string Folder { get; }

    /// <summary>Without the suite there is one placeholder, so that the theory is reported as skipped.</summary>
    public TheoryData<string> Ids => IdsWhere(_ => true);

    public TheoryData<string> IdsWhere(Func<JsonElement, bool> isWanted) =>
        [.. _cases.Where(known => isWanted(known.Value)).Select(known => known.Key).DefaultIfEmpty("absent")];

    public JsonElement this[string id]
    {
        get
        {
            Repository.Require(_cases.Count > 0, "the suites in ../shared");
            return _cases[id];
        }
    }
}

internal static class JsonAccess
{
    public static string? Text(this JsonElement row, string name) =>
        row.TryGetProperty(name, out var member) ? member.GetString() : null;

    public static string[] Texts(this JsonElement list) => [.. list.EnumerateArray().Select(item => item.GetString()!)];

    public static string[] Texts(this JsonElement row, string name) => row.GetProperty(name).Texts();
}
