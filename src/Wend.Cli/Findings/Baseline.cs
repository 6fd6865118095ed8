using System.Text.Json;
using System.Text.RegularExpressions;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cli.Findings;

/// <summary>
/// The findings of an earlier run. Lines and node ids move with every edit, so a finding is known by its file and its reason.
/// </summary>
internal sealed partial class Baseline
{
    private readonly Dictionary<(string Place, string What), int> _counts = [];

    /// <param name="path">That run's JSON Lines.</param>
    public Baseline(string path)
    {
        foreach (var (index, line) in TextFile.Read(path).Split('\n').Index())
        {
            if (string.IsNullOrWhiteSpace(line)) continue;
            var key = TryKeyOf(line) ?? throw ProblemException.BadInput(
                $"{path}:{index + 1}: this is no finding; a baseline is what an earlier run printed with --output jsonl");
            _counts[key] = _counts.GetValueOrDefault(key) + 1;
        }
    }

    public Baseline(IEnumerable<Row> findings)
    {
        var keys = findings.Select(row => KeyOf(row.Json)).OfType<(string, string)>();
        _counts = keys.CountBy(key => key).ToDictionary();
    }

    /// <summary>Whether the earlier run had such a finding at all.</summary>
    public bool Has(JsonElement row) => KeyOf(row) is { } key && _counts.ContainsKey(key);

    /// <summary>Each earlier finding excuses only one, so that a second link to the same absent file is new.</summary>
    public bool TryExcuse(JsonElement row) => KeyOf(row) is { } key && _counts.ContainsKey(key) && _counts[key]-- > 0;

    private static (string, string)? TryKeyOf(string line)
    {
        try
        {
            return KeyOf(JsonElement.Parse(line));
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static (string, string)? KeyOf(JsonElement row)
    {
        string? Member(string name) => row.TryGetProperty(name, out var member) ? member.ToString() : null;
        return row.ValueKind == JsonValueKind.Object && (Member("reason") ?? Member("target")) is { } what
            ? (Member("source") ?? Member("node") ?? "", Positions().Replace(what, ""))
            : null;
    }

    // Some reasons name a second place.
    [GeneratedRegex(@"(?<=\b(?i:line|position|column) )[0-9]+|(?<=#\S*\[)[0-9]+(?=\])")]
    private static partial Regex Positions();
}
