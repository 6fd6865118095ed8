using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Wend.Tests.Support;

internal static class CSharp
{
    /// <summary>Against the framework alone. The source must earn no warning.</summary>
    public static Assembly Compile(params string[] sources)
    {
        var framework = Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll")
            .Where(file => !file.Contains("Native"));
        var compilation = CSharpCompilation.Create(
            $"Generated{Guid.NewGuid():N}", sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            framework.Select(file => MetadataReference.CreateFromFile(file)), new(OutputKind.DynamicallyLinkedLibrary));
        using var image = new MemoryStream();
        Assert.Empty(compilation.Emit(image).Diagnostics.Where(note => note.Severity > DiagnosticSeverity.Info));
        return Assembly.Load(image.ToArray());
    }
}
