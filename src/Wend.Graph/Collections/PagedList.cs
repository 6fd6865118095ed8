using System.Runtime.CompilerServices;

namespace Wend.Graph.Collections;

/// <summary>
/// An immutable array that is read in two steps and changed by copying only the pages touched.
/// Every index that was never set holds the default, which stands for nothing.
/// </summary>
internal sealed class PagedList<T>
{
    private const int PageBits = 8;
    private const int PageSize = 1 << PageBits;

    private readonly T?[]?[] _pages;

    private PagedList(T?[]?[] pages) => _pages = pages;

    public static PagedList<T> Empty { get; } = new([]);

    public T? this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => index >> PageBits < _pages.Length
            && _pages[index >> PageBits] is { } page ? page[index & (PageSize - 1)] : default;
    }

    /// <summary>In order, those that hold something.</summary>
    public IEnumerable<int> Indexes => DifferencesFrom(Empty);

    public IEnumerable<T> Items => Indexes.Select(index => this[index]!);

    /// <summary>In order, the indexes at which another list holds something else. Shared pages are not read.</summary>
    public IEnumerable<int> DifferencesFrom(PagedList<T> other)
    {
        for (var page = 0; page < Math.Max(_pages.Length, other._pages.Length); page++)
        {
            if (PageAt(page) == other.PageAt(page)) continue;
            for (var index = page << PageBits; index >> PageBits == page; index++)
            {
                if (!EqualityComparer<T>.Default.Equals(this[index], other[index])) yield return index;
            }
        }
    }

    public PagedList<T> With(IEnumerable<KeyValuePair<int, T?>> changes)
    {
        T?[]?[]? pages = null;
        foreach (var (index, item) in changes)
        {
            var at = index >> PageBits;
            if (item is null && pages is null && PageAt(at) is null) continue;
            pages ??= [.. _pages];
            if (at >= pages.Length) Array.Resize(ref pages, at + 1 + (at / 8));
            if (pages[at] == PageAt(at)) pages[at] = PageAt(at) is { } shared ? [.. shared] : new T?[PageSize];
            pages[at]![index & (PageSize - 1)] = item;
        }
        return pages is null ? this : new(pages);
    }

    private T?[]? PageAt(int page) => page < _pages.Length ? _pages[page] : null;
}
