using Wend.Cli;

namespace Wend.Tests.Cli;

public sealed class ProfileCacheTests : IDisposable
{
    private static readonly byte[] Profile = [.. Enumerable.Range(0, 200).Select(number => (byte)number)];

    private readonly Scratch _folder = new();

    private ProfileCache Cache => new(_folder.Folder, "query");

    [Fact]
    public void Only_a_whole_profile_of_this_build_is_read()
    {
        Cache.Write([.. Profile.Reverse()]);
        var other = File.ReadAllBytes(_folder["query.profile"]);
        Cache.Write(Profile);
        var whole = File.ReadAllBytes(_folder["query.profile"]);
        Assert.Equal(Profile, Cache.Read());

        byte[] foreign = [.. Profile, .. System.IO.Hashing.XxHash64.Hash(Profile)];
        foreach (var damaged in (byte[][])[[], whole[..5], whole[..100], [.. other[..100], .. whole[100..]], Profile, foreign])
        {
            _folder.Write("query.profile", damaged);
            Assert.Null(Cache.Read());
        }
    }

    [Fact]
    public void What_a_killed_command_left_is_removed()
    {
        var (old, inUse) = (Cache.NewScratchPath(), Cache.NewScratchPath());
        File.WriteAllBytes(old, Profile);
        File.SetLastWriteTimeUtc(old, DateTime.UtcNow.AddHours(-1));
        File.WriteAllBytes(inUse, Profile);
        Cache.RemoveLeftovers();
        Assert.Equal([inUse], Directory.GetFiles(_folder.Folder));
    }

    [Fact]
    public async Task Commands_side_by_side_succeed_whatever_is_in_the_cache_and_leave_one_file()
    {
        _folder.Write("a.json", "{\"a\": 1}");
        _folder.Write("garbage/wend/query.profile", Profile);
        _folder.Write("blocked/wend/query.profile/in-the-way", "");
        _folder.Write("no-folder/wend", "");
        var output = await Shell.RunAsync(_folder.Folder, $$"""
            printf '%s\n' garbage garbage blocked no-folder |
              xargs -P 4 -I {} env XDG_CACHE_HOME=$PWD/{} dotnet '{{AppContext.BaseDirectory}}wend.dll' query a a.json --count &&
              ls garbage/wend blocked/wend | grep -c 'profile\|tmp'
            """);
        Assert.Equal("1\n1\n1\n1\n2\n", output);
    }

    public void Dispose() => _folder.Dispose();
}
