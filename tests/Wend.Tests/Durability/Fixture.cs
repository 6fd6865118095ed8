using Wend.Cluster;
using Wend.Graph;

namespace Wend.Tests.Durability;

internal static class Fixture
{
    /// <summary>The changes that a fixture's views logged grow older each day, and would expire by the usual limit.</summary>
    public static Task<Database> OpenAsync(string location) => Database.OpenAsync(
        location,
        new() { MustExist = true, Limits = Limits.Default.With(Limit.LogAge, Limit.LogAge.Ceiling) },
        Repository.Cancellation);
}
