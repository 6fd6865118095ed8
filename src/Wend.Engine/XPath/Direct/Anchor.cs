using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// Watches the ancestor on which a term depends. While that stays the same, so does the term's value, which makes
/// <c>a[count(../a) > 1]</c> and <c>a[@to = //b/@id]</c> linear.
/// </summary>
/// <param name="evaluation">Has the document.</param>
/// <param name="height">As <see cref="FocusUse.Height"/>.</param>
internal sealed class Anchor(Evaluation evaluation, int height)
{
    private long _turn;
    private int _ordinal;

    /// <summary>Whether it is another node than at the last call.</summary>
    public bool HasMoved(Focus focus)
    {
        var ordinal = height == FocusUse.AnyHeight ? -1 : focus.Ordinal;
        for (var level = 0; level < height && ordinal >= 0; level++) ordinal = evaluation.Document.ParentOf(ordinal);
        if (_turn == evaluation.Turn && _ordinal == ordinal) return false;
        (_turn, _ordinal) = (evaluation.Turn, ordinal);
        return true;
    }
}
