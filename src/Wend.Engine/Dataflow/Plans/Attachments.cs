using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>The values that a table's rows may have in one column.</summary>
internal sealed record ColumnFilter(int Column, Value[] Values);

/// <summary>A database of someone else's, which is only read.</summary>
internal interface IOutsideDatabase
{
    /// <summary>Makes a read that gives no row.</summary>
    /// <exception cref="ProblemException">It has failed. The message names it.</exception>
    void Check(CancellationToken cancellation);

    /// <summary>The statement that reads a table when some of its columns are given.</summary>
    string SqlFor(OutsideTable table, int[] given);

    /// <summary>Gives all the rows that pass the filters, and perhaps others.</summary>
    /// <exception cref="ProblemException">It has failed, or lacks the table. The message names it.</exception>
    void Read(OutsideTable table, ColumnFilter[] filters, Action<Value[]> take, CancellationToken cancellation);
}

/// <summary>The databases that whoever started this process has attached. No query can add one.</summary>
internal sealed class Attachments(IReadOnlyDictionary<string, IOutsideDatabase> byName)
{
    public static Attachments None { get; } = new(new Dictionary<string, IOutsideDatabase>());

    public IEnumerable<IOutsideDatabase> All => byName.Values;

    public bool Has(string name) => byName.ContainsKey(name);

    public IOutsideDatabase this[string name] => byName.GetValueOrDefault(name)
        ?? throw ProblemException.BadInput(
            $"no database is attached as {name}; start with --attach {name}=sqlite:FILE or {name}=postgres://...");
}
