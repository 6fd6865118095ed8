using Wend.Client;

namespace Wend.Cluster;

/// <summary>
/// A server's first query would spend tens of milliseconds on loading and compiling the engine's code. So while the database
/// opens, a few queries run on made-up data that is then dropped.
/// </summary>
internal static class Rehearsal
{
    private static readonly Query[] Queries =
    [
        new("(a|^b)+.c?") { From = ["1"], Count = true },
        new("a+") { Pairs = true, Count = true },
        new("//a[@b = 'c' and not(d)]/..") { Analyse = true, Count = true },
        new("//a[contains(., 'x')][1]/following-sibling::*[count(*) < 1] | //a[@b > 1]") { Analyse = true },
        new("_*.a[@b = 1]") { Analyse = true },
    ];

    public static async Task RunAsync(CancellationToken cancellation)
    {
        var chain = string.Concat(Enumerable.Range(0, 600).Select(node => $"{node / 300},a,{node}\n"));
        var batch = new WriteBatch
        {
            Put = [SourcePut.OfText("a.edges", chain), SourcePut.OfText("a.xml", "<r><a b='c'>x</a><a b='1'/></r>")],
        };
        var bench = new Workbench(new DatabaseSettings());
        await bench.LoadAsync(batch, cancellation).ConfigureAwait(false);
        foreach (var query in Queries) await bench.Query(query).CompleteAsync(cancellation).ConfigureAwait(false);
    }
}
