namespace Wend.Graph;

/// <summary>Numbers labels in order of arrival. One thread adds; any thread may read the numbers it was given.</summary>
internal sealed class LabelTable
{
    private readonly Dictionary<Label, int> _numbers = [];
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

    public Label[] ToArray()
    {
        var count = _count;
        return _labels[..count];
    }
}
