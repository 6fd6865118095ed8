using Wend.Cluster.Writing;
using Wend.Cluster.Writing.Json;
using Wend.Formats;
using Wend.Graph;

namespace Wend.Tests.Writes;

/// <summary>Single quotes stand for double ones. A case expects a document, or the kind of its refusal.</summary>
public class JsonPatchTests
{
    [Theory]
    [InlineData("{'a':{'b':1}}", "{'op':'move','from':'/a','path':'/a/c'}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'move','from':'/a','path':'/ab'}", "{'ab':1}")]
    [InlineData("[1,[2],[3]]", "{'op':'move','from':'/0','path':'/1/0'}", "[[2],[1,3]]")]
    [InlineData("[1,2]", "{'op':'move','from':'/0','path':'/2'}", "Conflict")]
    [InlineData("{'q':[1,2]}", "{'op':'remove','path':'/q/01'}", "Conflict")]
    [InlineData("{'q':[1,2]}", "{'op':'replace','path':'/q/-','value':3}", "Conflict")]
    [InlineData("[1]", "{'op':'add','path':'/99999999999999999999','value':3}", "Conflict")]
    [InlineData("{'a':1}", "{'op':'add','path':'/a/b','value':3}", "Conflict")]
    [InlineData("[1e300]", "{'op':'test','path':'/0','value':10E+299}", "[1e300]")]
    [InlineData("[1e-40]", "{'op':'test','path':'/0','value':0}", "Conflict")]
    [InlineData("1e99999999999", "{'op':'test','path':'','value':10e99999999998}", "1e99999999999")]
    [InlineData("{'\\u007a': 1.50, /**/ 'a': 0,}", "{'op':'add','path':'/z','value':1.0E0}", "{'\\u007a':1.0E0,'a':0}")]
    [InlineData("{}", "{'op':'add','path':'/\\'\\n','value':null,'note':1}", "{'\\'\\n':null}")]
    [InlineData("{'a':1,'a':2}", "{'op':'add','path':'/b','value':3}", "{'a':1,'a':2,'b':3}")]
    [InlineData("{'a':1,'a':2}", "{'op':'remove','path':'/a'}", "Conflict")]
    [InlineData("{'a':1,'b':1}", "{'op':'test','path':'','value':{'a':1,'a':1}}", "Conflict")]
    [InlineData("{'a':1}", "{'op':'add','path':'/a','value':2,'op':'remove'}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'replace','path':'/a'}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'Remove','path':'/a'}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'remove','path':'#/a'}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'remove','path':null}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'remove','path':'/\\ud800'}", "BadInput")]
    [InlineData("{'a':1}", "{'op':'remove','path':''}", "BadInput")]
    public void An_operation_does_what_the_RFC_says(string document, string operation, string expected) =>
        Assert.Equal(expected, Outcome(document, operation));

    [Fact]
    public void Copies_that_double_a_document_are_refused_before_they_take_memory()
    {
        var doubling = Enumerable.Repeat("{'op':'copy','from':'','path':'/-'}", 32);
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal("OverLimit", Outcome("[0]", doubling));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void Copies_cannot_nest_a_document_until_the_stack_overflows()
    {
        const string Wrap = "{'op':'copy','from':'','path':'/0'},{'op':'remove','path':'/1'}";

        Assert.Equal("OverLimit", Outcome("[0]", Enumerable.Repeat(Wrap, 50_000)));
    }

    [Fact]
    public void A_graph_patch_with_two_lists_of_one_name_is_refused() =>
        Assert.Throws<ProblemException>(() => GraphPatch.Read("g", Format.Edges, """{"add": [["a", "b", "c"]], "add": []}"""));

    private static string Outcome(string document, params IEnumerable<string> operations)
    {
        var patch = $"[{string.Join(',', operations)}]";
        try
        {
            return JsonPatch.Apply(document.Replace('\'', '"'), patch.Replace('\'', '"')).Replace('"', '\'');
        }
        catch (ProblemException problem)
        {
            return $"{problem.Kind}";
        }
    }
}
