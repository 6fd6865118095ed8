using System.Reflection;

namespace Wend.Tests.Packages;

public class LayerTests
{
    public static TheoryData<string> Inner =>
        ["Wend.Graph", "Wend.Formats", "Wend.Languages", "Wend.Engine", "Wend.Schemas", "Wend.Local"];

    [Theory, MemberData(nameof(Inner))]
    public void The_inner_projects_depend_on_neither_Akka_nor_ASP_NET(string project)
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

    // The linter refuses a using that is not needed, so a file's usings are just the folders that it refers to.
    [Theory]
    [InlineData("Wend.Engine", "Values Runtime Paths Dataflow XPath Lowering")]
    [InlineData("Wend.Engine/Dataflow", "Tables Plans Terms Objects Reading Solvers Operators Rewrites Answers")]
    [InlineData("Wend.Engine/Lowering", "Outputs Rules Select Programs")]
    [InlineData("Wend.Cluster", "Messages Journal Outside Commits Reading Catalog Writing Views Hosting Members")]
    public void A_folder_refers_only_to_those_before_it(string parent, string order)
    {
        var (root, folders) = (Path.Join(Repository.Root, "src", parent), order.Split(' '));
        var withCode = Directory.GetDirectories(root).Where(folder => FilesIn(folder).Any()).Select(Path.GetFileName);
        Assert.Equal(folders.Order(), withCode.Order());

        var upward =
            from folder in folders.Index()
            from file in FilesIn(Path.Join(root, folder.Item))
            from later in folders.Skip(folder.Index + 1)
            let directive = $"using {parent.Replace('/', '.')}.{later}"
            where File.ReadLines(file).Any(line => line.StartsWith(directive, StringComparison.Ordinal))
            select $"{file} refers to {later}";
        Assert.Empty(upward);

        static IEnumerable<string> FilesIn(string folder) =>
            Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories);
    }

    [Theory, MemberData(nameof(Inner)), InlineData("Wend.Server"), InlineData("wend")]
    public void Only_the_two_libraries_have_public_types(string project) =>
        Assert.Empty(Assembly.Load(project).GetExportedTypes());
}
