namespace Wend.Engine.Dataflow.Plans;

/// <summary>The names of the predicates that rewritings make from a written one.</summary>
internal static class Versions
{
    public const string DemandMark = "demand#";
    public const char RelaxedMark = '~';

    /// <summary>Whether a predicate only steers the evaluation, and says nothing that the program does.</summary>
    public static bool IsAuxiliary(string predicate) =>
        predicate.StartsWith(DemandMark, StringComparison.Ordinal) || predicate.EndsWith(RelaxedMark);

    /// <summary>For a predicate whose facts are all facts of the original.</summary>
    public static string Of(string predicate, string tag) => $"{predicate}^{tag}";

    public static string OriginalOf(string predicate) => predicate.Split('^')[0];

    /// <summary>For a predicate of a stored program, so that it is apart from those of all others.</summary>
    public static string Stored(int program, string predicate) => $"stored{program}.{predicate}";

    public static string WrittenOf(string predicate) => OriginalOf(predicate).Split('.')[^1];
}
