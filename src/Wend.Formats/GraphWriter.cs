using System.Text;
using Wend.Formats.Csv;
using Wend.Formats.JsonLd;
using Wend.Formats.Rdf;
using Wend.Graph;

namespace Wend.Formats;

/// <summary>Writes a graph source anew in its own format, an edge to a line, so that reading it gives the same edges.</summary>
internal abstract class GraphWriter
{
    protected StringBuilder Text { get; } = new();

    /// <summary>What follows the last edge.</summary>
    protected virtual string Ending => "";

    /// <summary>Null unless the format is one of graphs.</summary>
    public static GraphWriter? For(Format format, string sourceName) => format switch
    {
        Format.Edges => new EdgesWriter(),
        Format.Nt or Format.Nq => new TurtleWriter(sourceName, abbreviates: false),
        Format.Ttl or Format.Trig => new TurtleWriter(sourceName, abbreviates: true),
        Format.RdfXml => new RdfXmlWriter(sourceName),
        Format.JsonLd => new JsonLdWriter(sourceName),
        _ => null,
    };

    public abstract void Write(string source, Label label, string target);

    /// <summary>What has been written since the last call.</summary>
    public string TakeText()
    {
        var text = Text.ToString();
        Text.Clear();
        return text;
    }

    /// <summary>The rest of the text, once all edges are written.</summary>
    public string Finish() => TakeText() + Ending;
}
