using Wend.Graph.Collections;

namespace Wend.Graph;

/// <summary>Numbers labels in order of arrival. One thread adds; any thread may read the numbers it was given.</summary>
internal sealed class LabelTable
{
    private const int MostLists = 4096;

    private readonly Dictionary<Label, int> _numbers = [];
    private Dictionary<int[], (int[] Numbers, Label[] Labels)>? _lists;
    private volatile Label[] _labels = new Label[16];
    private volatile int _count;

    public int Count => _count;

    public Label this[int number] => _labels[number];

    public int Intern(Label label)
    {
        if (_numbers.TryGetValue(label, out var number)) return number;

        number = _count;
        var labels = _labels;
        if (number == labels.Length) Array.Resize(ref labels, number * 2);
        labels[number] = label;
        _labels = labels;
        _numbers.Add(label, number);
        _count = number + 1;
        return number;
    }

    public int[] InternAll(Label[] labels) => Array.ConvertAll(labels, Intern);

    /// <summary>
    /// Numbers a document's labels, and gives this table's own objects for them. Documents of one sort mostly have the same list,
    /// and sharing it halves the size of a small one.
    /// </summary>
    public (int[] Numbers, Label[] Labels) Share(Label[] labels)
    {
        var numbers = InternAll(labels);
        if (_lists is null or { Count: >= MostLists }) _lists = new(SequenceComparer.Instance);
        return _lists.TryGetValue(numbers, out var known)
            ? known
            : _lists[numbers] = (numbers, Array.ConvertAll(numbers, number => this[number]));
    }

    public Label[] ToArray()
    {
        var count = _count;
        return _labels[..count];
    }
}
