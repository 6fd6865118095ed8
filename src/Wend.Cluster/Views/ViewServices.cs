using System.Text.Json;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Commits;
using Wend.Cluster.Reading;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Engine.Views;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Schemas;

namespace Wend.Cluster.Views;

/// <summary>Asks what each of some versions touched on the worker's sites.</summary>
internal sealed record FindTouches(long After, int Count) : WorkRequest<Touches>;

internal sealed record Touches(VersionTouch[] ByVersion) : WorkReply;

internal sealed class TouchWorker(Func<long, SiteDelta[]> deltasAt) : IWorker
{
    public WorkReply Handle(WorkRequest request) =>
        request is FindTouches find
            ? new Touches([.. Enumerable.Range(1, find.Count).Select(step => VersionTouch.Of(deltasAt(find.After + step)))])
            : throw new NotSupportedException();
}

/// <summary>What views and their directory need of the rest of the process.</summary>
internal sealed class ViewServices(Reads reads, Limits limits, TimeProvider clock)
{
    /// <summary>In Unix seconds.</summary>
    public long Now => clock.GetUtcNow().ToUnixTimeSeconds();

    public static string JsonOf(Query query) => JsonSerializer.Serialize(QueryBody.Of(query), Wire.Json);

    public static Query QueryOf(string json) =>
        JsonSerializer.Deserialize<QueryBody>(json, Wire.Json)!.ToQuery() with { IsSet = true };

    public ChangeLog NewLog() => new(limits[Limit.LogSize] << 10, limits[Limit.LogAge]);

    public ViewMaintainer MaintainerOf(ViewDefinition view) => new(reads, () => ProgramOf(view));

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

    /// <summary>For each of some versions, what it touched in each process.</summary>
    public async Task<VersionTouch[][]> TouchesAsync(ReadPoint point, long after, int count)
    {
        var (team, session) = await reads.OpenAsync(point, WorkerRole.Touches, null, CancellationToken.None);
        using var closing = session;
        var replies = await team.AskAllAsync(new FindTouches(after, count));
        return [.. Enumerable.Range(0, count).Select(version => replies.Select(reply => reply.ByVersion[version]).ToArray())];
    }

    private IQueryProgram ProgramOf(ViewDefinition view) => Programs.Compile(QueryRunner.SpecOf(QueryOf(view.Query), limits));
}
