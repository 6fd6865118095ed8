using System.Runtime.InteropServices;
using System.Text;

namespace Wend.Tests.XPath;

/// <summary>A document in libxml2, and the answers of its XPath.</summary>
internal sealed unsafe partial class LibXml2 : IDisposable
{
    private const string Library = "libxml2.so.2";

    private readonly nint _document;
    private readonly nint _context;

    public LibXml2(string xml)
    {
        _document = xmlReadMemory(xml, Encoding.UTF8.GetByteCount(xml), url: 0, encoding: 0, options: 0);
        _context = xmlXPathNewContext(_document);
    }

    private enum ResultType
    {
        Nodes = 1,
        Truth = 2,
        Number = 3,
    }

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <summary>The string values of nodes as an array, or a string, a double or a bool.</summary>
    public object Evaluate(string expression)
    {
        var result = xmlXPathNodeEval(_document, expression, _context);
        Assert.True(result is not null, expression);
        object value = result->Type switch
        {
            ResultType.Nodes => ValuesOf(result->Nodes),
            ResultType.Truth => result->Truth != 0,
            ResultType.Number => result->Number,
            _ => Marshal.PtrToStringUTF8(result->Text)!,
        };
        xmlXPathFreeObject(result);
        return value;
    }

    public void Dispose()
    {
        xmlXPathFreeContext(_context);
        xmlFreeDoc(_document);
    }

    private static string[] ValuesOf(NodeSet* nodes) => nodes is null
        ? []
        : Array.ConvertAll(new Span<nint>(nodes->Items, nodes->Count).ToArray(), xmlXPathCastNodeToString);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint xmlReadMemory(string text, int length, nint url, nint encoding, int options);

    [LibraryImport(Library)]
    private static partial nint xmlXPathNewContext(nint document);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial Result* xmlXPathNodeEval(nint node, string expression, nint context);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial string xmlXPathCastNodeToString(nint node);

    [LibraryImport(Library)]
    private static partial void xmlXPathFreeObject(Result* result);

    [LibraryImport(Library)]
    private static partial void xmlXPathFreeContext(nint context);

    [LibraryImport(Library)]
    private static partial void xmlFreeDoc(nint document);

    [StructLayout(LayoutKind.Sequential)]
    private struct Result
    {
        public ResultType Type;
        public NodeSet* Nodes;
        public int Truth;
        public double Number;
        public nint Text;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct NodeSet
    {
        public int Count;
        public int Capacity;
        public nint* Items;
    }
}
