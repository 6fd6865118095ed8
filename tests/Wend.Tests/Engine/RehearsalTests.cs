using Wend.Cluster;

namespace Wend.Tests.Engine;

public class RehearsalTests
{
    // A server passes over a rehearsal that fails, so only this would tell.
    [Fact]
    public async Task Its_data_loads_and_its_queries_run() =>
        Assert.Null(await Record.ExceptionAsync(() => Rehearsal.RunAsync(Repository.Cancellation)));
}
