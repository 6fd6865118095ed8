namespace Wend.Tests.Support;

/// <summary>
/// Sources are named by their paths as typed. A process has one current folder, so tests that set it run alone.
/// </summary>
[CollectionDefinition(nameof(InCurrentFolder), DisableParallelization = true)]
public sealed class InCurrentFolder
{
    internal static async Task<WendRun> RunAsync(Scratch folder, params string[] arguments)
    {
        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder.Folder;
        try
        {
            return await WendRun.OfAsync(arguments);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }
}
