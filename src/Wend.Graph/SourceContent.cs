namespace Wend.Graph;

/// <summary>What a reader makes of a file: a document or a list of edges. It refers to no site and no database.</summary>
internal abstract class SourceContent;
