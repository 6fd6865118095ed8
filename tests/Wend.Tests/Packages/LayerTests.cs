using System.Reflection;

namespace Wend.Tests.Packages;

public class LayerTests
{
    public static TheoryData<string> Inner => ["Wend.Graph", "Wend.Formats", "Wend.Languages", "Wend.Engine", "Wend.Schemas"];

    [Theory, MemberData(nameof(Inner))]
    public void The_first_five_projects_depend_on_neither_Akka_nor_ASP_NET(string project)
    {
        HashSet<string> used = [project];
        for (Stack<string> pending = new(used); pending.TryPop(out var name);)
        {
            var references = Assembly.Load(name).GetReferencedAssemblies().Select(reference => reference.Name!).Where(used.Add);
            foreach (var own in references.Where(reference => reference.StartsWith("Wend", StringComparison.Ordinal)))
            {
                pending.Push(own);
            }
        }

        Assert.DoesNotContain(used, name => name.StartsWith("Akka", StringComparison.Ordinal)
            || name.StartsWith("Microsoft.AspNetCore", StringComparison.Ordinal));
        Assert.Empty(used.Intersect(["Wend.Client", "Wend.Cluster", "Wend.Server"]));
    }

    [Theory, MemberData(nameof(Inner)), InlineData("Wend.Server"), InlineData("wend")]
    public void Only_the_two_libraries_have_public_types(string project) =>
        Assert.Empty(Assembly.Load(project).GetExportedTypes());
}
