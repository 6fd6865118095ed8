using Wend.Client;
using Wend.Cluster.Reading;
using Wend.Formats;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Languages;
using Wend.Local;
using Wend.Schemas;

namespace Wend.Cli.Commands;

/// <summary>Makes queries that name DTDs and schemas. It compiles one here, and sends along each file that this takes.</summary>
internal static class SchemaQueries
{
    /// <summary>A schema may come from anywhere, so it can include only files like itself.</summary>
    private static readonly string[] PartExtensions = [".dtd", ".ent", ".mod", ".xsd", ".schema"];

    /// <summary>A file's name as a query gives it.</summary>
    public static string Quoted(string path) => QueryText.Quote(path.Replace(Path.DirectorySeparatorChar, '/'));

    /// <param name="query">The query.</param>
    /// <param name="named">The files that the user named.</param>
    /// <param name="limits">For compiling.</param>
    public static Query WithFiles(Query query, IEnumerable<string?> named, Limits limits)
    {
        Dictionary<string, object> texts = new(query.Parameters);
        static string Read(string path) => TextFile.Read(path, Path.GetExtension(path) == ".schema" ? Format.Bare : Format.Xml);
        foreach (var path in named.OfType<string>())
        {
            texts[SourceName.Normalise(path.Replace(Path.DirectorySeparatorChar, '/'))] = Read(path);
        }
        string? Find(string name)
        {
            var isPart = PartExtensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);
            if (!texts.ContainsKey(name) && isPart && File.Exists(name)) texts[name] = Read(name);
            return texts.GetValueOrDefault(name)?.ToString();
        }
        Programs.Compile(QueryRunner.SpecOf(query, limits), new SchemaFiles(Find, limits));
        return query with { Parameters = texts };
    }
}
