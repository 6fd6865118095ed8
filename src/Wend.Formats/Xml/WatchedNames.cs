using Wend.Graph;

namespace Wend.Formats.Xml;

/// <summary>
/// The parser's table of names, which is all that System.Xml calls while it expands entities or reads a DTD. So this is where
/// that work is charged to the file.
/// </summary>
internal sealed class WatchedNames : System.Xml.NameTable
{
    private const int BytesPerReference = 32;

    private static readonly string[] Openers = ["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION"];

    private readonly Expansion _expansion = Expansion.Current;
    private bool _isInProlog = true;

    // An opener that the edge of the parser's buffer hides only makes this too high.
    private long _namesInDeclaration;

    public void EndProlog() => _isInProlog = false;

    public override string Add(char[] key, int start, int len)
    {
        if (start > 0 && key[start - 1] == '&') ChargeForReference();
        if (_isInProlog) ChargeForModel(textBefore: key.AsSpan(0, start));
        return base.Add(key, start, len);
    }

    private static bool EndsInOpener(ReadOnlySpan<char> text)
    {
        var trimmed = text.TrimEnd(" \t\r\n%");
        foreach (var opener in Openers)
        {
            if (trimmed.EndsWith(opener)) return true;
        }
        return false;
    }

    private void ChargeForReference()
    {
        _expansion.Charge(BytesPerReference);

        // Each may add megabytes to a value that the parser is still gathering.
        _expansion.Audit();
    }

    // At the end of a content model of n names, the parser makes n sets of n bits, and may unite each pair of them.
    // Nothing can stop it then, so each name pays its share first.
    private void ChargeForModel(ReadOnlySpan<char> textBefore)
    {
        var count = _namesInDeclaration = EndsInOpener(textBefore) ? 0 : _namesInDeclaration + 1;
        _expansion.Charge(1 + (count / 8) + (count * count / 4096));
    }
}
