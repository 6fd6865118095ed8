using System.Text.Json;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Cluster.Reading.Past;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Local;

namespace Wend.Cluster.Views;

/// <summary>What views and their directory need of the rest of the process.</summary>
internal sealed class ViewServices(
    Reads reads, PastVersions past, Limits limits, TimeLimit? stepTime, TimeProvider clock, DatabaseLog? log)
{
    public Limits Limits => limits;

    /// <summary>In Unix seconds.</summary>
    public long Now => clock.GetUtcNow().ToUnixTimeSeconds();

    public static string JsonOf(Query query) => JsonSerializer.Serialize(QueryBody.Of(query), Wire.Json);

    public static Query QueryOf(string json) =>
        JsonSerializer.Deserialize<QueryBody>(json, Wire.Json)!.ToQuery() with { IsSet = true };

    public ChangeLog NewLog() => new(limits[Limit.LogSize] << 10, limits[Limit.LogAge]);

    public ViewMaintainer MaintainerOf(ViewDefinition view)
    {
        var text = WorkLabel.Shortened(QueryOf(view.Query).Text);
        var label = new WorkLabel(WorkLabel.IdOfView(view.Id), text) { View = view.Name };
        return new(reads, past, limits, stepTime, label, () => ProgramOf(view));
    }

    // After its first line, a reason may quote the query.
    public void LogFailure(ViewDefinition view) => log?.Invoke($"view {view.Name}", $"failed: {view.Failure!.Split('\n')[0]}");

    /// <summary>A view that a lower limit now refuses is woken by everything, so that it reports that itself.</summary>
    public ViewInterest InterestOf(ViewDefinition view)
    {
        try
        {
            return ProgramOf(view).Interest;
        }
        catch (ProblemException)
        {
            return ViewInterest.InEverything;
        }
    }

    /// <summary>What each of the next few versions touched in each process.</summary>
    public async Task<List<Touches>> TouchesAsync(ReadPoint point, long after)
    {
        var (team, session) = reads.Open(Reads.JobOf(point, WorkerRole.Touches), CancellationToken.None);
        using var closing = session;
        return await team.AskAllAsync(new FindTouches(after, point.Version));
    }

    private IQueryProgram ProgramOf(ViewDefinition view) =>
        Programs.Compile(QueryRunner.SpecOf(QueryOf(view.Query), limits) with { WorkId = WorkLabel.IdOfView(view.Id) });
}
