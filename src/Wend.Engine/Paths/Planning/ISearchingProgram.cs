using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Planning;

/// <summary>A program that may have the path engine search for it.</summary>
internal interface ISearchingProgram : IQueryProgram
{
    QueryPlan? Searches { get; }
}
