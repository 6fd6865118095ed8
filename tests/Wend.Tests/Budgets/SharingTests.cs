using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Tests.Budgets;

/// <summary>The scheduler's decisions, beat by beat, on a heap of 2,000 MB whose use the test sets.</summary>
public class SharingTests
{
    private const long Megabyte = 1 << 20;

    private readonly ModelHeap _heap = new();
    private readonly MemoryShares _memory;
    private readonly List<Job> _jobs = [];
    private readonly Dictionary<Job, ProblemException> _refusals = [];

    public SharingTests()
    {
        _memory = new MemoryShares(_heap);
        Beat();
    }

    [Fact]
    public void A_new_run_gets_a_core_at_once_and_no_long_one_is_starved()
    {
        Job[] long48 = [.. Enumerable.Range(0, 48).Select(_ => Start())];
        Beat(500);
        var newcomer = Start();

        HashSet<Job> served = [];
        for (var beat = 0; beat < 48; beat++)
        {
            Beat();
            Assert.True(newcomer.HasTurn || beat > 20);
            Assert.Equal(3, _jobs.Count(job => job.HasTurn));
            served.UnionWith(_jobs.Where(job => job.HasTurn));
        }
        Assert.Superset(long48.ToHashSet(), served);
    }

    [Fact]
    public void While_memory_is_short_large_runs_grow_one_by_one_and_small_ones_go_on()
    {
        var (first, second, small) = (Start(megabytes: 400), Start(megabytes: 400), Start());

        Beat();
        Assert.Equal([true, false, true], _jobs.Select(job => job.HasTurn));

        _jobs.Remove(first);
        Beat();
        Assert.True(second.HasTurn && small.HasTurn);
        Assert.Empty(_refusals);
    }

    [Fact]
    public void A_run_that_goes_on_without_growing_does_not_hold_up_the_next()
    {
        var (_, next) = (Start(megabytes: 10), Start(megabytes: 700));

        Beat(MemoryShares.BeatsPerAdmission + 1);

        Assert.True(next.HasTurn);
    }

    [Fact]
    public void On_a_full_heap_later_runs_are_told_to_try_again_and_only_the_last_one_that_it_is_too_large()
    {
        var (first, second) = (Start(megabytes: 900), Start(megabytes: 900));

        Beat();
        Assert.Equal((second, ProblemKind.Busy), (Assert.Single(_refusals).Key, _refusals[second].Kind));

        _jobs.Remove(second);
        Beat();
        Assert.Equal(ProblemKind.OverLimit, _refusals[first].Kind);
        Assert.Contains("2,000 MB heap", _refusals[first].Message);
    }

    [Fact]
    public void Garbage_is_collected_and_costs_nobody_anything()
    {
        var run = Start(megabytes: 10);
        _heap.Garbage = 1900 * Megabyte;

        Beat();

        Assert.True(run.HasTurn && _refusals.Count == 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Memory_that_nobody_charged_counts_against_the_limit_of_the_query_that_must_hold_it(bool isItsOwn)
    {
        var limits = Limits.Default.With(Limit.QueryMemory, 128);
        var (query, load) = (Start(megabytes: 10, limits), Start(megabytes: 10, limits, WorkKind.Write));
        Beat();

        Allocate(isItsOwn ? query : load, megabytes: 500);
        Allocate(query, megabytes: 500, isGarbage: true);
        Beat();

        Assert.Equal(isItsOwn ? [limits.Exceeded(Limit.QueryMemory).Message] : [], _refusals.Values.Select(why => why.Message));
    }

    [Fact]
    public void A_reader_that_has_stalled_loses_its_query_only_when_another_waits_for_the_memory()
    {
        var stalled = Start(megabytes: 1200);
        stalled.CountThread(-1);
        stalled.AwaitsReader = true;
        Beat(2 * MemoryShares.MostBeatsAwaitingReader);
        Assert.Empty(_refusals);

        Start(megabytes: 10);
        Start(megabytes: 10);
        Beat();

        Assert.Equal(stalled, Assert.Single(_refusals).Key);
    }

    private Job Start(long megabytes = 0, Limits? limits = null, WorkKind kind = WorkKind.Query)
    {
        Job? job = null;
        job = new Job(kind, limits ?? Limits.Default.With(Limit.QueryMemory, 4096), why => _refusals[job!] = why);
        job.CountThread(1);
        Allocate(job, megabytes);
        _jobs.Add(job);
        return job;
    }

    private void Allocate(Job job, long megabytes, bool isGarbage = false)
    {
        job.CountAllocated(megabytes * Megabyte);
        _heap.Allocated += megabytes * Megabyte;
        if (isGarbage) _heap.Garbage += megabytes * Megabyte;
        else _heap.Live += megabytes * Megabyte;
    }

    private void Beat(int count = 1)
    {
        for (var beat = 0; beat < count; beat++)
        {
            _memory.Beat(_jobs, []);
            CoreShares.Deal(_jobs, cores: 2);
        }
    }

    private sealed class ModelHeap : IHeap
    {
        public long Live { get; set; } = 50 * Megabyte;

        public long Garbage { get; set; }

        public long Allocated { get; set; }

        public HeapReading Read() => new(2000 * Megabyte, Live + Garbage, Allocated);

        public void StartCollecting() => Collect();

        public void Collect() => Garbage = 0;
    }
}
