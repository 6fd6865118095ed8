using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Languages;

namespace Wend.Tests.Packages;

/// <summary>Databases and compiled programs hold these numbers, so a list here can only grow at its end.</summary>
public class EnumTests
{
    [Theory]
    [InlineData(typeof(DocumentModel), "Markup Data Ssd")]
    [InlineData(
        typeof(NodeKind),
        "Document Element Attribute Text Comment Instruction NamespaceDeclaration "
            + "Object Array String Number Boolean Null Reference")]
    [InlineData(typeof(LabelKind), "Hidden Element Attribute Member Predicate Derived")]
    [InlineData(typeof(ChangeKind), "Replace AddEdges RemoveEdges")]
    [InlineData(typeof(QueryStrategy), "Auto Closure Frontier")]
    [InlineData(typeof(QueryLanguage), "Auto Path Xpath Select Xslt Rules Check Schema Search")]
    [InlineData(typeof(SearchBy), "Nodes Links")]
    [InlineData(typeof(QueryOptimisation), "Magic Shortcut Indexes")]
    [InlineData(typeof(ViewEventKind), "Snapshot Change Progress")]
    [InlineData(typeof(ViewStatus), "Live Filling Failed")]
    [InlineData(typeof(WendError), "BadInput OverLimit TimedOut Unavailable NotFound Conflict Unauthorized Busy")]
    public void Stored_and_public_enums_keep_their_numbers(Type type, string namesFromZero) =>
        Assert.Equal(
            namesFromZero.Split(' ').Select((name, number) => $"{name} = {number}"),
            Enum.GetValues(type).Cast<Enum>().Select(member => $"{member} = {member:D}"));

    [Fact]
    public void Leniencies_keep_their_stored_bits() => Assert.Equal(
        "NotJudged, AnyFragment, FolderSuffices, NeedsContext", string.Join(
            ", ", ((int[])[1, 2, 4, 8]).Select(bit => (Leniency)bit)));

    [Fact]
    public void Formats_keep_their_stored_names() =>
        Assert.Empty("bare xml html json jsonl yaml csv tsv ssd nt ttl edges rules".Split(' ').Except(FormatNames.All));

    [Fact]
    public void Each_public_member_has_an_internal_namesake_and_the_other_way_round()
    {
        Assert.Equal(Enum.GetValues<Language>(), Enum.GetValues<QueryLanguage>().Select(each => each.ToInternal()).Order());
        Assert.Equal(Enum.GetValues<QueryLanguage>(), Enum.GetValues<Language>().Select(each => each.ToPublic()).Order());
        Assert.Equal(Enum.GetValues<Strategy>(), Enum.GetValues<QueryStrategy>().Select(each => each.ToInternal()).Order());
        Assert.Equal(Enum.GetValues<QueryStrategy>(), Enum.GetValues<Strategy>().Select(each => each.ToPublic()).Order());
        Assert.All(Enum.GetValues<QueryOptimisation>(), each => Assert.Equal($"{each}", $"{each.ToInternal()}"));
        Assert.Throws<ProblemException>(() => ((QueryLanguage)99).ToInternal());
    }
}
