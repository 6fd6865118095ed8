using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence.Sql;
using Akka.Serialization;
using Wend.Cluster.Journal;
using Wend.Cluster.Messages;

namespace Wend.Cluster.Members;

/// <summary>
/// Makes an actor system with no more in it than a database needs, since a command on files waits for it to start.
/// </summary>
internal static class ActorSystems
{
    /// <summary>Release 0.1.0, whose members join whoever answers, has another name, and so cannot reach these.</summary>
    public const string Name = "wend-db";

    /// <summary>
    /// Views share a thread of their own, so that a write that wakes hundreds of them does not queue behind their messages.
    /// </summary>
    public const string ViewDispatcher = "wend-views";

    private const string Common = $$"""
        {{ViewDispatcher}} { type = ForkJoinDispatcher, throughput = 30, dedicated-thread-pool.thread-count = 1 }
        akka {
          loggers = []
          loglevel = WARNING
          stdout-loglevel = OFF
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          scheduler.tick-duration = 25ms
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
        }
        """;

    private const string Journal = """
        akka.persistence {
          journal.plugin = akka.persistence.journal.sql
          journal.sql {
            auto-initialize = false
            tag-write-mode = Csv
            prefer-parameters-on-multirow-insert = true
            # The journal has one writer id for each process. So the filter would drop the events of an actor that has
            # moved away and back, and the fence has already kept out those that it is meant for.
            replay-filter.mode = off
            # Heal within seconds of the database.
            circuit-breaker { max-failures = 10, call-timeout = 60s, reset-timeout = 1s }
          }
          snapshot-store.plugin = akka.persistence.no-snapshot-store
        }
        """;

    public static ActorSystem InMemory() => ActorSystem.Create(Name, Common);

    public static ActorSystem Journalled(SqlStore store, MemberSettings? member = null)
    {
        var own = $"akka.persistence.journal.sql {{\n{store.JournalSettings}\n}}\n{Common}\n{Journal}";
        var config = ConfigurationFactory.ParseString(own).WithFallback(SqlPersistence.DefaultConfiguration);
        if (member is not null) return MemberSystem.Create(member, config);

        var setup = BootstrapSetup.Create().WithConfig(config)
            .And(SerializationSetup.Create(system => [EventSerializer.For(system)]));
        return ActorSystem.Create(Name, store.JournalSetup is { } journal ? setup.And(journal) : setup);
    }
}
