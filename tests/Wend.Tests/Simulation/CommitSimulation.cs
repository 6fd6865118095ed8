using System.Diagnostics;
using System.Globalization;

namespace Wend.Tests.Simulation;

public class CommitSimulation
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory, MemberData(nameof(Seeds))]
    public async Task Nothing_acknowledged_is_lost_and_no_batch_is_seen_in_part(int seed)
    {
        var schedule = new Schedule(seed, writesEach: seed == 1 ? 700 : 60);

        await Task.Run(schedule.Check, Repository.Cancellation);

        Assert.True(
            schedule is { ReadCount: > 0, World: { TrimCount: > 0, TakeoverCount: > 0 } }
                && schedule.World.Server is { FencedCount: > 0, LossCount: > 0 },
            "the run was too tame to show anything");
    }

    /// <summary>docs/contributing.md has the command.</summary>
    [Fact(Explicit = true)]
    public async Task The_same_holds_for_as_many_seeds_as_time_allows()
    {
        var (seconds, first) = (Setting("WEND_SIMULATION_SECONDS") ?? 60, Setting("WEND_SIMULATION_SEED") ?? 1000);
        var (clock, seed) = (Stopwatch.StartNew(), first);
        for (; clock.Elapsed.TotalSeconds < seconds; seed++)
        {
            var schedule = new Schedule(seed, writesEach: 60);
            var failure = await Record.ExceptionAsync(() => Task.Run(schedule.Check, Repository.Cancellation));
            Assert.True(failure is null, $"seed {seed}: {failure}");
        }
        TestContext.Current.TestOutputHelper!.WriteLine($"{seed - first} schedules passed; the next seed is {seed}");
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { } value ? int.Parse(value, CultureInfo.InvariantCulture) : null;
}
