using Wend.Graph;

namespace Wend.Formats.Xml;

/// <summary>A part of a content model: an element's name, or else a sequence or choice.</summary>
internal sealed record Particle(
    string? Name, Particle[] Parts, bool IsChoice = false, bool IsOptional = false, bool Repeats = false)
{
    public const string Text = "#PCDATA";

    private const int Deepest = 200;

    public IEnumerable<string> Names => Name is null ? Parts.SelectMany(part => part.Names) : [Name];

    public bool MayBeEmpty =>
        IsOptional || (Name is null && (IsChoice ? Parts.Any(part => part.MayBeEmpty) : Parts.All(part => part.MayBeEmpty)));

    /// <summary>The names that it can start with.</summary>
    public IEnumerable<string> First => Name is not null ? [Name]
        : (IsChoice ? Parts : Parts.Take(Parts.TakeWhile(part => part.MayBeEmpty).Count() + 1)).SelectMany(part => part.First)
            .Distinct();

    /// <summary>From tokens that are known to be well formed.</summary>
    public static Particle Parse(Queue<string> tokens, int depth = 0)
    {
        if (depth > Deepest)
        {
            throw new ProblemException(ProblemKind.OverLimit, $"a content model can nest at most {Deepest} groups");
        }
        var particle = new Particle(tokens.Dequeue(), []);
        if (particle.Name == "(")
        {
            List<Particle> parts = [Parse(tokens, depth + 1)];
            var isChoice = tokens.Peek() == "|";
            while (tokens.Dequeue() != ")") parts.Add(Parse(tokens, depth + 1));
            particle = new Particle(null, [.. parts], isChoice);
        }

        var mark = tokens.TryPeek(out var next) && next is "?" or "*" or "+" ? tokens.Dequeue() : "";
        return particle with { IsOptional = mark is "?" or "*", Repeats = mark is "*" or "+" };
    }

    public override string ToString() => (Name ?? $"({string.Join(IsChoice ? " | " : ", ", Parts.AsEnumerable())})")
        + (Repeats ? IsOptional ? "*" : "+" : IsOptional ? "?" : "");
}
