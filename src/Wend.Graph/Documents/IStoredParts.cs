namespace Wend.Graph.Documents;

/// <summary>Decodes the parts of a stored document that are objects, each when it is first needed.</summary>
internal interface IStoredParts
{
    Link[] ReadLinks();

    (string[] Targets, LinkRule[] Rules, Alias[] Aliases) ReadTargets();

    IReadOnlyDictionary<string, int> ReadAnchors();

    DocumentNotes ReadNotes();

    /// <summary>Is told of memory that the document holds from now on.</summary>
    void NoteHeld(long bytes);
}
