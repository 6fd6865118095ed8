using System.Runtime.CompilerServices;
using Wend.Graph.Budgets;

namespace Wend.Graph;

/// <summary>
/// The account of what is made of one file against the file's length, which stops a few lines from unfolding into gigabytes.
/// The decoder counts the input and the builders of documents and edge lists charge the output, so a reader need do neither.
/// What a reader allocates on the side is watched too. It has only to charge work that allocates nothing, at a byte for a step.
/// </summary>
internal sealed class Expansion(Limits limits) : IDisposable
{
    /// <summary>About what the arrays of a document take for a node.</summary>
    public const int BytesPerNode = 16;

    /// <summary>A short file counts as this long, which leaves room for the largest DTDs in use.</summary>
    private const long ShortestCountedFile = 100_000;

    /// <summary>The parsers of YAML and Turtle leave a few hundred bytes of garbage for each byte of a dense file.</summary>
    private const int GarbagePerAllowedByte = 16;

    private const int OrdinaryNameLength = 200;
    private const int BytesBetweenAudits = 1 << 16;

    [ThreadStatic]
    private static Expansion? _open;

    private readonly int _thread = Environment.CurrentManagedThreadId;
    private readonly long _allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
    private bool _isUnlimited;

    // What it takes just to go to the nesting limit and back, or far enough past it to be refused for that.
    private long _freeSteps = 3 * limits[Limit.Nesting] * limits[Limit.Nesting];
    private long _input;
    private long _output;
    private long _nextAudit;

    /// <summary>The account of the file that this thread is reading. Outside any, a charge is only a checkpoint.</summary>
    public static Expansion Current => _open ?? new(Limits.Default) { _isUnlimited = true };

    /// <summary>How much may be made of the input so far.</summary>
    public long Allowance => AllowanceFor(_input, limits);

    /// <summary>Starts an account that is <see cref="Current"/> until it is disposed.</summary>
    public static Expansion Open(Limits limits) => _open = new(limits);

    public static long AllowanceFor(long fileLength, Limits limits) =>
        limits[Limit.Expansion] * Math.Max(fileLength, ShortestCountedFile);

    /// <summary>Only bytes that have arrived count, since a sender can claim any length.</summary>
    public void CountInput(long bytes) => _input += bytes;

    /// <exception cref="ProblemException">The file has grown past the limit.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Charge(long bytes)
    {
        _output += bytes;
        if (_output > _nextAudit) Audit();
    }

    /// <summary>
    /// For one use of a name that the file spells in short. A name of ordinary length is free, since a dense list has several
    /// for every two bytes.
    /// </summary>
    public void ChargeName(long length) => Charge(Math.Max(0, length - OrdinaryNameLength));

    /// <summary>For a parser that looks through all the open levels at each token.</summary>
    public void ChargeSearch(long steps)
    {
        var free = Math.Min(steps, _freeSteps);
        _freeSteps -= free;
        Charge(steps - free);
    }

    /// <exception cref="ProblemException">The file has grown past the limit.</exception>
    public void Audit()
    {
        Budget.Checkpoint();
        _nextAudit = _output + BytesBetweenAudits;
        if (!_isUnlimited && (_output > Allowance || HasMadeTooMuchGarbage())) throw limits.Exceeded(Limit.Expansion);
    }

    public void Dispose() => _open = null;

    private bool HasMadeTooMuchGarbage()
    {
        if (Environment.CurrentManagedThreadId != _thread) return false;
        var allocated = GC.GetAllocatedBytesForCurrentThread() - _allocatedBefore;

        // Garbage depends more on the parser than on the file, so a lowered limit does not apply to it.
        return allocated / GarbagePerAllowedByte > Math.Max(Allowance, AllowanceFor(_input, Limits.Default));
    }
}
