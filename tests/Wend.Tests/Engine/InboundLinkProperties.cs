using Wend.Graph.Documents;

namespace Wend.Tests.Engine;

public sealed class InboundLinkProperties
{
    private const int DocumentCount = 4;

    [Fact]
    public void Each_version_finds_its_own_links_into_a_document_however_late_it_is_asked()
    {
        var random = new Random(1);
        InboundLink[] SomeLinks() =>
            [.. Enumerable.Range(0, random.Next(3)).Select(at => new InboundLink(at, 1, random.Next(DocumentCount), null))];

        List<LooseLinks> versions = [LooseLinks.Empty];
        while (versions.Count < 500)
        {
            var changes = Enumerable.Range(0, random.Next(6)).Select(_ => (random.Next(DocumentCount), SomeLinks()));
            versions.Add(versions[random.Next(versions.Count)].Replace(changes));
        }

        foreach (var (version, target) in versions.SelectMany(_ => Enumerable.Range(0, DocumentCount), ValueTuple.Create))
        {
            Assert.Equal(Flat(version.BySource).Where(held => held.Link.Target == target), Flat(version.Into(target)));
        }
    }

    private static IEnumerable<(int Source, InboundLink Link)> Flat(IReadOnlyDictionary<int, InboundLink[]> bySource) =>
        bySource.OrderBy(held => held.Key).SelectMany(held => held.Value, (held, link) => (held.Key, link));
}
