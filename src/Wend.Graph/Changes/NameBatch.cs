namespace Wend.Graph.Changes;

/// <summary>Source names and graph node names, each distinct and all owned by one site, that need ids.</summary>
internal sealed record NameBatch(NameTable Sources, NameTable Nodes);

/// <summary>The ids for a <see cref="NameBatch"/>, in its order.</summary>
internal sealed record IdBatch(int[] Sources, int[] Nodes);
