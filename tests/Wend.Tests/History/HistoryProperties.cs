using System.Text.Json;
using Wend.Client;
using Wend.Cluster;
using static Wend.Tests.History.Past;

namespace Wend.Tests.History;

/// <summary>Each version's answers are noted as it is made, and must all be given again from the history.</summary>
public class HistoryProperties
{
    private static readonly Query[] Queries =
    [
        new("(~>)*") { From = ["0.html"] },
        new("broken links."),
        new("//a[@href][last()]/@href"),
        new("(e|f)+") { Pairs = true },
        new("select K, n: count(V) from ?K V group by K"),
        new("?- X {^~>} Y."),
    ];

    [Theory, InlineData(1, "sqlite"), InlineData(2, "sqlite"), InlineData(3, "sqlite"), InlineData(4, "postgres")]
    public async Task Every_version_is_answered_as_it_was_through_restarts_snapshots_and_a_restore(int seed, string kind)
    {
        var random = new Random(seed);
        using TestStore store = new(kind), other = new("sqlite");
        SortedDictionary<long, string[][]> noted = [];
        for (var opening = 0; opening < 3; opening++)
        {
            await using var database = await Database.OpenAsync(store.Location, new() { Sites = 3 }, Cancellation);
            if (opening == 0) await WriteAsync(database, random);
            await database.KeepHistoryAsync(HistoryLength.All, Cancellation);
            for (var step = 0; step < 12; step++)
            {
                noted[await WriteAsync(database, random)] = await AnswersAsync(database, at: null);
                await CheckAsync(database, noted, noted.Keys.ElementAt(random.Next(noted.Count)));
            }

            // So much is dead after this that closing writes a snapshot, which frees the ids of the names that are gone.
            await database.PutAsync("ballast.xml", $"<b>{new string('x', 3 << 20)}</b>", Cancellation);
            await database.DeleteAsync("ballast.xml", Cancellation);
        }

        await using var last = await Database.OpenAsync(store.Location, new(), Cancellation);
        await using var restored = await Database.OpenAsync(other.Location, new() { Sites = 2 }, Cancellation);
        await restored.RestoreAsync(new MemoryStream(await last.BackupBytesAsync()), replace: false, Cancellation);
        Assert.Equal(await last.LogLinesAsync(), (await restored.LogLinesAsync()).Skip(1));
        await WriteAsync(restored, random);
        foreach (var database in (Database[])[last, restored])
        {
            foreach (var version in noted.Keys.OrderBy(_ => random.Next())) await CheckAsync(database, noted, version);
        }
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public async Task Annotations_are_the_differences_between_versions_where_keys_tell_nodes_apart(int seed)
    {
        var random = new Random(seed);
        await using var server = await ServerAsync();
        Dictionary<string, Dictionary<string, int>> documents = [];
        List<string> added = [], removed = [], changed = [];
        for (var year = 2001; year < 2030; year++)
        {
            var name = $"{random.Next(3)}.json";
            var (old, now) = (documents.GetValueOrDefault(name) ?? [], documents[name] = MembersOf(random));
            await server.Database.InAsync(year, (name, JsonSerializer.Serialize(now)));

            added.AddRange(now.Keys.Except(old.Keys).Select(key => $"{name} {year} {key}"));
            removed.AddRange(old.Keys.Except(now.Keys).Select(key => $"{name} {year} {key} {old[key]}"));
            changed.RemoveAll(row => row.Split(' ') is [var own, _, var key, _] && own == name && !now.ContainsKey(key));
            changed.AddRange(now.Keys.Intersect(old.Keys).Where(key => old[key] != now[key])
                .Select(key => $"{name} {year} {key} {old[key]}"));

            async Task AgreesAsync(List<string> rows, string query) =>
                Assert.Equal(rows.Order(), (await server.Database.CellsAsync(query)).Order());
            await AgreesAsync(added, "select source(X), T, K from <added T>?K X");
            await AgreesAsync(removed, "?- D {<removed T>?K} X.");
            await AgreesAsync(changed, "select source(X), T, K, Old from <changed T from Old>?K X");
        }
    }

    private static Dictionary<string, int> MembersOf(Random random) =>
        "pqrst".Where(_ => random.Next(3) > 0).OrderBy(_ => random.Next()).ToDictionary(key => $"{key}", _ => random.Next(3));

    private static async Task<long> WriteAsync(Database database, Random random)
    {
        string Page() => $"{random.Next(6)}.html";
        string[] Edge() => [$"n{random.Next(8)}", random.Next(2) == 0 ? "e" : "f", $"n{random.Next(8)}"];
        string Several(Func<string> one) => string.Concat(Enumerable.Range(0, 1 + random.Next(4)).Select(_ => one()));
        SourcePut Put() => random.Next(4) switch
        {
            0 => SourcePut.OfText($"{random.Next(2)}.edges", Several(() => string.Join(' ', Edge()) + "\n")),
            1 => SourcePut.OfText($"{random.Next(2)}.json", JsonSerializer.Serialize(MembersOf(random))),
            _ => SourcePut.OfText(Page(), Several(() => $"<a id=k{random.Next(3)} href='{Page()}#k{random.Next(3)}'></a>")),
        };

        var names = await database.ListAsync("", Cancellation).Select(source => source.Name).ToArrayAsync(Cancellation);
        if (names.Contains("0.edges") && random.Next(4) == 0)
        {
            var patch = new { add = (string[][])[Edge()], remove = Enumerable.Range(0, 40).Select(_ => Edge()) };
            return (await database.PatchAsync("0.edges", JsonSerializer.Serialize(patch), null, Cancellation)).Version;
        }
        SourcePut[] puts = [.. Enumerable.Range(0, 3).Select(_ => Put()).DistinctBy(put => put.Name)];
        string[] deleted = [.. names.Except(puts.Select(put => put.Name)).Where(_ => random.Next(5) == 0)];
        return (await database.WriteAsync(new WriteBatch { Put = puts, Delete = deleted }, null, Cancellation)).Version;
    }

    // Graph nodes come in no promised order.
    private static async Task<string[]> RowsAsync(Database database, Query query) =>
        await database.JsonAsync(query) is var rows && query.Pairs ? [.. rows.Order()] : rows;

    /// <summary>The rows of each query, and last the sources with their texts.</summary>
    private static async Task<string[][]> AnswersAsync(Database database, long? at)
    {
        List<string[]> answers = [];
        var version = at is null ? null : new VersionOrTime(at.Value);
        foreach (var query in Queries) answers.Add(await RowsAsync(database, query with { At = version }));

        var sources = at is null ? database.ListAsync("", Cancellation) : database.ListAtAsync(new(at.Value), "", Cancellation);
        List<string> texts = [];
        await foreach (var source in sources)
        {
            var text = await (at is null ? database.TextOfAsync(source.Name) : database.TextAtAsync(at.Value, source.Name));
            texts.Add($"{source} {string.Join('\n', text.Split('\n').Order())}");
        }
        return [.. answers, [.. texts]];
    }

    private static async Task CheckAsync(Database database, SortedDictionary<long, string[][]> noted, long version)
    {
        Assert.Equal(noted[version], await AnswersAsync(database, version));

        var latest = noted.Keys.Last();
        foreach (var (number, query) in Queries.Index())
        {
            var (then, now) = (noted[version][number], noted[latest][number]);
            var difference = then.Except(now).Select(row => $"{{\"change\":\"removed\",{row[1..]}")
                .Concat(now.Except(then).Select(row => $"{{\"change\":\"added\",{row[1..]}"));
            var given = await RowsAsync(database, query with { Since = new(version), At = new(latest) });
            Assert.Equal(query.Pairs ? difference.Order() : difference, given);
        }
    }
}
