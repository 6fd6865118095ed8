using System.Runtime.InteropServices;
using Wend.Cluster.Journal.Segments;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Indexes;
using Wend.Graph.Segments;
using Wend.Graph.Snapshots;
using Wend.Languages;
using Wend.Tests.Model;

namespace Wend.Tests.Storage;

public class SegmentProperties
{
    private static readonly QuerySpec[] Queries =
    [
        new("(_|@_|->|^=>)*") { Pairs = true },
        new("_*.a[@id]"),
        new("(^~>|^_)+"),
        new("select c: copy(D) from () D") { Language = Language.Select },
        new("links.") { Language = Language.Check },
    ];

    [Theory, InlineData(1), InlineData(3)]
    public void Segments_answer_as_objects_do_through_writes_snapshots_and_reopenings(int siteCount)
    {
        var (loose, stored) = (new LocalSites(siteCount) { Ways = [LocalSites.Way.Loose] }, new LocalSites(siteCount));
        foreach (var (step, batch) in Generators.Batch.Take(150, siteCount).Index())
        {
            loose.Put(batch.Select(change => (change.Name, change.Source?.Text)));
            stored.Put(batch.Select(change => (change.Name, change.Source?.Text)));
            if (step % 5 == 0) stored.Compact(storesIndex: step % 2 == 0);
            if (step % 15 == 0) Reopen(stored);

            foreach (var spec in Queries) Assert.Equal(loose.Ask(spec).Lines.Order(), stored.Ask(spec).Lines.Order());
        }
    }

    [Fact]
    public void A_snapshot_is_adopted_after_later_writes()
    {
        var loose = new LocalSites(2) { Ways = [LocalSites.Way.Loose] };
        var stored = new LocalSites(2) { Ways = [LocalSites.Way.Loose, LocalSites.Way.InSegment] };
        foreach (var batches in Generators.Batch.Take(200, 7).Chunk(4))
        {
            var compactions =
                Array.ConvertAll(stored.Partitions, site => new Compaction(site, stored.Segments, storesIndex: true));
            HashSet<int> changed = [];
            foreach (var batch in batches)
            {
                loose.Put(batch.Select(change => (change.Name, change.Source?.Text)));
                changed.UnionWith(stored.Put(batch.Select(change => (change.Name, change.Source?.Text))).LastDeltas[0].Sources);
            }
            foreach (ref var site in stored.Partitions.AsSpan())
            {
                site = compactions[site.Site].Adopt(site, changed, [AllIdsOf(site)]);
            }

            foreach (var spec in Queries) Assert.Equal(loose.Ask(spec).Lines.Order(), stored.Ask(spec).Lines.Order());
        }
    }

    [Fact]
    public void Dead_names_and_labels_go_and_their_numbers_are_used_again()
    {
        var sites = new LocalSites(1);
        for (var round = 0; round < 200; round++)
        {
            sites.Put(
                ($"{round - 1}.json", null),
                ($"{round}.json", $$"""{"key{{round}}": 1, "$ref": "gone{{round}}.json"}"""),
                ("graph.edges", $"from{round},label{round},to{round}"));
        }
        var site = sites.Compact().Partitions[0];

        Assert.All([site.SourceNames.Count, site.NodeNames.Count, site.Labels.Count], count => Assert.InRange(count, 2, 60));
        Assert.Equal(-1, site.SourceNames.Find("gone198.json"u8));
        Assert.Equal(["1"], sites.Ask("key199").Values);
        Assert.Equal(["to199"], sites.Ask("label199").Values);
    }

    [Fact]
    public void Segments_stay_few_and_mostly_live()
    {
        var sites = new LocalSites(1) { Ways = [LocalSites.Way.InSegment, LocalSites.Way.Compacted] };
        var text = $"\"{new string('x', 5000)}\"";
        for (var write = 0; write < 600; write++) sites.Put(($"{write % 200}.json", text));

        var segments = sites.Partitions[0].DocumentSegments.ToList();
        Assert.InRange(segments.Count, 1, 10);
        Assert.InRange(segments.Sum(documents => documents.Segment.Name.Length), 200 * text.Length, 2.2 * 200 * text.Length);
    }

    [Fact]
    public void A_summary_is_the_same_in_however_many_passes_it_is_written()
    {
        var sources = Generators.Sources.Take(1, 3).Single();
        var documents =
            new LocalSites(1).Put(sources.Select(source => (source.Name, (string?)source.Text))).Partitions[0].Documents;
        var store = new MemorySegments();

        var checksums =
            ((int[])[1, 7, int.MaxValue]).Select(most => SummaryWriter.Write(documents, store.Create(), most).Checksum);

        Assert.Single(checksums.Distinct());
    }

    [Theory, InlineData(200), InlineData(60_000), InlineData(70_000)]
    public void Labels_of_any_width_are_read_and_found(int bound)
    {
        var random = new Random(bound);
        int[] numbers = [.. Enumerable.Range(0, 1001).Select(_ => random.Next(bound)), bound - 1];

        var column = NarrowColumn.Of(numbers, bound);

        Assert.Equal(numbers, Enumerable.Range(0, column.Length).Select(at => column[at]));
        Assert.All(numbers, number =>
            Assert.Equal(Array.IndexOf(numbers, number, 500), column.IndexOf(number, 500, numbers.Length)));
    }

    [Fact]
    public void Any_bytes_come_back_from_their_packed_form()
    {
        var random = new Random(4);
        for (var trial = 0; trial < 300; trial++)
        {
            var (spread, number) = (1L << random.Next(33), 0);
            int[] numbers = new int[2 * random.Next(1, 20_000)];
            foreach (ref var next in numbers.AsSpan()) next = number += (int)(random.NextInt64(spread) - (spread / 3));
            var bytes = MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();
            using MemoryStream blob = new(), unpacked = new();
            using var packed = new PackedSegment(blob);
            packed.Write(bytes);
            packed.Finish();

            Assert.True(PackedSegment.TryUnpack(new MemoryStream(blob.ToArray()), bytes.Length, unpacked));
            Assert.True(bytes.AsSpan().SequenceEqual(unpacked.ToArray()));
        }
    }

    private static IdBatch AllIdsOf(Partition site)
    {
        int[] IdsIn(NameTable names) =>
            [.. Enumerable.Range(0, names.Count).Where(slot => !names[slot].IsEmpty)
                .Select(slot => site.Layout.IdOf(site.Site, slot))];
        return new IdBatch(IdsIn(site.SourceNames), IdsIn(site.NodeNames));
    }

    private static void Reopen(LocalSites sites)
    {
        foreach (ref var site in sites.Partitions.AsSpan())
        {
            site = SnapshotRoot.Open(sites.Segments.Open(site.Root!.Name), sites.Segments, sites.Layout, site.Site);
            site.SourceNames.ReuseGaps();
            site.NodeNames.ReuseGaps();
        }
    }
}
