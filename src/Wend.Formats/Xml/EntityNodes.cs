using System.Xml;

namespace Wend.Formats.Xml;

/// <summary>Follows a parser into and out of external entities, and lists the <see cref="XmlFacts.Parts"/>.</summary>
internal sealed class EntityNodes(DtdResolver dtds, ReadContext context)
{
    private const int Outside = int.MaxValue;

    private readonly Dictionary<string, bool> _isSource = [];
    private int _partDepth = Outside;

    /// <summary>Returns whether the reader's node comes from another file.</summary>
    /// <param name="reader">It has just moved.</param>
    /// <param name="node">The number that an element here will have.</param>
    public bool Note(XmlReader reader, int node)
    {
        if (reader.Depth > _partDepth) return true;
        _partDepth = Outside;
        if (dtds.NameOf(reader.BaseURI) is not { } file) return false;

        if (reader.NodeType == XmlNodeType.Element && IsSource(file))
        {
            context.Xml!.Parts.Add((node, file));
            _partDepth = reader.Depth;
        }
        return true;
    }

    private bool IsSource(string file) =>
        _isSource.TryGetValue(file, out var known)
            ? known
            : _isSource[file] = context.Origin.Dtds(DtdNotes.FrameOf(file)) is not null;
}
