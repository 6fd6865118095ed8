using Wend.Client;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Cluster.Messages;

/// <summary>
/// Between the public enums and the engine's. Only the public ones have promised numbers, so members are paired by name.
/// </summary>
internal static class PublicEnums
{
    public static Language ToInternal(this QueryLanguage language) => Namesake<QueryLanguage, Language>(language);

    public static Strategy ToInternal(this QueryStrategy strategy) => Namesake<QueryStrategy, Strategy>(strategy);

    public static Optimisations ToInternal(this QueryOptimisation optimisation) =>
        Namesake<QueryOptimisation, Optimisations>(optimisation);

    public static ObjectForm ToInternal(this QueryObjects objects) => Namesake<QueryObjects, ObjectForm>(objects);

    public static QueryLanguage ToPublic(this Language language) => Namesake<Language, QueryLanguage>(language);

    public static QueryStrategy ToPublic(this Strategy strategy) => Namesake<Strategy, QueryStrategy>(strategy);

    // A program can cast any number to an enum, so a member may have no name.
    private static TTo Namesake<TFrom, TTo>(TFrom member)
        where TFrom : struct, Enum
        where TTo : struct, Enum => Enum.GetName(member) is { } name
            ? Enum.Parse<TTo>(name, ignoreCase: true)
            : throw ProblemException.BadInput($"{member} is no {typeof(TFrom).Name}");
}
