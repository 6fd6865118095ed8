namespace Wend.Tests.Support;

/// <summary>Somewhere to keep a database, of either kind.</summary>
internal sealed class TestStore : IDisposable
{
    private readonly Scratch _folder = new();

    public TestStore(string kind)
    {
        if (kind == "postgres") Repository.Require(Postgres.IsInstalled, "PostgreSQL");
        Postgres = kind == "postgres" ? new Postgres() : null;
        Location = Postgres?.NewDatabase() ?? _folder["db"];
    }

    public Postgres? Postgres { get; }

    public string Location { get; }

    public void Dispose()
    {
        Postgres?.Dispose();
        _folder.Dispose();
    }
}
