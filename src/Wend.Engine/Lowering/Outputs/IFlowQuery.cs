using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Lowering.Outputs;

/// <summary>A parsed query in a language that runs on the dataflow.</summary>
internal interface IFlowQuery
{
    /// <inheritdoc cref="IQueryProgram.Columns"/>
    string[]? Columns { get; }

    /// <summary>The names and labels that it asks for.</summary>
    PathQuery Mentions { get; }

    /// <summary>The predicates that it leaves to stored programs.</summary>
    IEnumerable<string> Borrowed { get; }

    /// <summary>Gives its rules, whose answer is <see cref="Results.Rows"/>.</summary>
    /// <exception cref="ProblemException">It is over a limit, or needs a stored program that is not there.</exception>
    Draft Lower(PlanSetting setting);
}
