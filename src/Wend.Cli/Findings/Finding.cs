using System.Text.Json;
using Wend.Client;
using Wend.Schemas.Checks;

namespace Wend.Cli.Findings;

/// <summary>A check's row, as the reports see it.</summary>
/// <param name="Path">Where an editor finds its file. A graph node has none.</param>
/// <param name="Line">Null if it is not known.</param>
/// <param name="Cause">One of <see cref="Causes"/>.</param>
/// <param name="Reason">What is wrong, in the same words for findings that one change would mend.</param>
/// <param name="Message">The reason, with what helps to find the place.</param>
internal sealed record Finding(string? Path, long? Line, string Cause, string Reason, string Message)
{
    /// <summary>Each cause with its heading, in the order of a report.</summary>
    public static (string Cause, string Heading)[] Headings { get; } =
    [
        (Causes.Unparsed, "Files that do not parse"),
        (Causes.AbsentFile, "Links to files that are absent"),
        (Causes.AbsentAnchor, "Links to anchors that are absent"),
        (Causes.Unclear, "Links that are ambiguous or lead in a circle"),
        (Causes.Violation, "Violations"),
    ];

    public string Heading => Array.Find(Headings, known => known.Cause == Cause).Heading;

    public static Finding Of(Row row, FileNames names)
    {
        var (source, reason, link) = (row["source"], row["reason"] ?? "", row["link"]);
        long? line = row.Json.TryGetProperty("line", out var number) && number.ValueKind == JsonValueKind.Number
            ? number.GetInt64()
            : null;
        var message = source is null && row["node"] is { } node ? $"{node}: {reason}"
            : link is not null && !reason.Contains($" {link},", StringComparison.Ordinal) ? $"{reason} (written as {link})"
            : reason;
        return new Finding(source is null ? null : names.PathOf(source), line, row["cause"] ?? Causes.Violation, reason, message);
    }
}
