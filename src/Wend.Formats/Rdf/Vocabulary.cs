namespace Wend.Formats.Rdf;

/// <summary>The IRIs that RDF's syntaxes stand for without spelling them.</summary>
internal static class Vocabulary
{
    public const string Rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    public const string Xsd = "http://www.w3.org/2001/XMLSchema#";
    public const string Nil = Rdf + "nil";

    public static Predicate Type { get; } = Own("type");

    public static Predicate First { get; } = Own("first");

    public static Predicate Rest { get; } = Own("rest");

    public static Predicate Reifies { get; } = Own("reifies");

    public static Predicate Own(string name) => new(Rdf + name, "rdf:" + name);
}
