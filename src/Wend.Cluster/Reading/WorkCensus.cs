using System.Runtime.CompilerServices;
using Akka.Actor;
using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>A row of the list of running queries.</summary>
internal sealed record RunningQuery(
    string Id, string Query, double Seconds, long Memory, string Member, string? View = null, string? Client = null);

/// <summary>
/// Lists and cancels the work of all members. It asks neither the sequencer nor the journal, since an operator needs it most when
/// those are stuck.
/// </summary>
internal sealed class WorkCensus(ActorSystem system, ITopology topology, RunningWork own)
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(3);

    public async IAsyncEnumerable<RowPage> ListAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var (running, silent) = await AskAllAsync(new ListWork(null), cancellation).ConfigureAwait(false);
        var summary = new QuerySummary(0, running.Length, new QueryStats(0, QueryStrategy.Auto, 0, 0, 0, 0))
        {
            Warnings = [.. silent.Select(member => $"the member {member} does not answer, so its queries are not listed")],
        };
        yield return RowPage.Of(running);
        yield return new RowPage([], summary);
    }

    public async Task CancelAsync(string id, CancellationToken cancellation)
    {
        var (running, silent) = await AskAllAsync(new ListWork(id), cancellation).ConfigureAwait(false);
        if (Array.Exists(running, query => query.Id == id)) return;
        throw silent is [var member, ..]
            ? ProblemException.Unavailable($"the member {member} does not answer, and no other runs a query '{id}'")
            : new ProblemException(ProblemKind.NotFound, $"no query '{id}' is running");
    }

    private async Task<(RunningQuery[] Running, string[] Silent)> AskAllAsync(ListWork request, CancellationToken cancellation)
    {
        string[] members = [.. topology.Members.Select(member => member.Address).Union([topology.Self])];
        var asking = members.Select(member => AskAsync(member, request, cancellation));
        var answers = members.Zip(await Task.WhenAll(asking).ConfigureAwait(false), (Member, Work) => (Member, Work)).ToList();
        var memory = answers.SelectMany(answer => answer.Work?.Parts ?? []).ToLookup(part => part.Id, part => part.Memory);
        var running =
            from answer in answers
            from part in answer.Work?.Parts ?? []
            let label = part.Label
            where label is not null
            orderby part.Seconds descending
            select new RunningQuery(
                part.Id, label.Query, part.Seconds, memory[part.Id].Sum(), answer.Member, label.View, label.Client);
        return ([.. running], [.. answers.Where(answer => answer.Work is null).Select(answer => answer.Member)]);
    }

    private async Task<WorkListed?> AskAsync(string member, ListWork request, CancellationToken cancellation)
    {
        if (member == topology.Self) return own.Answer(request);
        try
        {
            var answer = await topology.WorkersAt(member).Ask<object>(request, AnswerTime, cancellation).ConfigureAwait(false);
            return (answer is ParcelTicket ticket ? await Parcels.Of(system).FetchAsync(ticket).ConfigureAwait(false) : answer)
                as WorkListed;
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
