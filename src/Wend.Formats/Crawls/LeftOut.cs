namespace Wend.Formats.Crawls;

/// <summary>Counts a crawl's responses that become no source, for one warning, since a large crawl has thousands.</summary>
internal sealed class LeftOut
{
    private readonly Dictionary<string, (int Count, string First)> _byReason = [];

    /// <summary>Null if there are none.</summary>
    public string? Summary
    {
        get
        {
            var total = _byReason.Values.Sum(group => group.Count);
            var groups =
                from entry in _byReason
                orderby entry.Value.Count descending
                select $"{entry.Value.Count:N0} {entry.Key} ({(entry.Value.Count > 1 ? "such as " : "")}{entry.Value.First})";
            var counted = total == 1 ? "1 response is" : $"{total:N0} responses are";
            return total == 0 ? null : $"{counted} left out: {string.Join(", ", groups)}";
        }
    }

    public void Add(string reason, string url)
    {
        var (count, first) = _byReason.GetValueOrDefault(reason, (0, url));
        _byReason[reason] = (count + 1, first);
    }
}
