namespace Wend.Graph.Collections;

/// <summary>
/// An immutable array that is read in two steps and changed by copying only the pages touched.
/// Every index that was never set holds null.
/// </summary>
internal sealed class PagedList<T>
    where T : class
{
    private const int PageBits = 8;
    private const int PageSize = 1 << PageBits;

    private readonly T?[]?[] _pages;

    private PagedList(T?[]?[] pages) => _pages = pages;

    public static PagedList<T> Empty { get; } = new([]);

    public T? this[int index] => index >> PageBits < _pages.Length ? _pages[index >> PageBits]?[index & (PageSize - 1)] : null;

    public IEnumerable<T> Items => _pages.SelectMany(page => page ?? []).OfType<T>();

    /// <summary>The indexes at which another list holds a different object. Shared pages are not read.</summary>
    public IEnumerable<int> DifferencesFrom(PagedList<T> other) =>
        from page in Enumerable.Range(0, Math.Max(_pages.Length, other._pages.Length))
        where _pages.ElementAtOrDefault(page) != other._pages.ElementAtOrDefault(page)
        from index in Enumerable.Range(page << PageBits, PageSize)
        where !ReferenceEquals(this[index], other[index])
        select index;

    public PagedList<T> With(IReadOnlyDictionary<int, T?> changes)
    {
        if (changes.Count == 0) return this;

        var pages = new T?[]?[Math.Max(_pages.Length, (changes.Keys.Max() >> PageBits) + 1)];
        _pages.CopyTo(pages, 0);
        foreach (var (index, item) in changes)
        {
            var at = index >> PageBits;
            var page = pages[at];
            if (page is null) page = new T?[PageSize];
            else if (at < _pages.Length && page == _pages[at]) page = [.. page];
            page[index & (PageSize - 1)] = item;
            pages[at] = page;
        }
        return new(pages);
    }
}
