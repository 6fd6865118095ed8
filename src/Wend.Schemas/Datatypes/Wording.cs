namespace Wend.Schemas.Datatypes;

/// <summary>Keeps a fault short and on one line, however long the value or the list of choices.</summary>
internal static class Wording
{
    private const int MostListed = 8;
    private const int MostQuoted = 100;

    public static string Fault(string subject, Reading reading) => $"{subject} must {reading.Demand}, not {Quoted(reading.Text)}";

    public static string Choice(List<string> choices) => choices switch
    {
        [var only] => only,
        { Count: > MostListed } => $"{string.Join(", ", choices[..MostListed])} or one of {choices.Count - MostListed} more",
        _ => $"{string.Join(", ", choices[..^1])} or {choices[^1]}",
    };

    public static string Quoted(string text)
    {
        var shown = text.Length <= MostQuoted ? text : string.Concat(text.EnumerateRunes().Take(MostQuoted - 1)) + "…";
        return $"'{shown.Replace("\n", @"\n").Replace("\r", @"\r").Replace("\t", @"\t")}'";
    }
}
