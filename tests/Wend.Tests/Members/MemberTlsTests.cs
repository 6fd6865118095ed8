using System.Security.Cryptography.X509Certificates;
using Wend.Cluster.Members;

namespace Wend.Tests.Members;

public class MemberTlsTests
{
    private static readonly X509Certificate2 Root = Issuer.Root("root");
    private static readonly X509Certificate2 Upper = Root.Intermediate("upper");
    private static readonly X509Certificate2 Lower = Upper.Intermediate("lower");
    private static readonly X509Certificate2 Sibling = Root.Intermediate("sibling");
    private static readonly X509Certificate2 Own = Lower.Leaf();
    private static readonly X509Certificate2 Peer = Lower.Leaf();

    [Fact]
    public void Any_authority_above_a_certificate_admits_it()
    {
        X509Certificate2Collection[] choices = [[Root], [Upper], [Lower], [Lower, Root], [Sibling, Upper]];
        Assert.All(choices, authorities => Assert.True(new MemberTls([Own, Lower, Upper], authorities).Accepts(Peer)));
        Assert.All(choices, authorities => Assert.True(new MemberTls([Own, Lower, Upper, Root], authorities).Accepts(Peer)));
        Assert.True(new MemberTls([Own], [Lower]).Accepts(Peer));
    }

    [Fact]
    public void Strangers_forgeries_and_expired_certificates_are_refused()
    {
        X509Certificate2?[] refused =
        [
            null, Issuer.Root("wend"), Issuer.Root("other").Leaf(), Issuer.Root("lower").Leaf(), Issuer.Root("root").Leaf(),
            Lower.Leaf(hasExpired: true), Own.Leaf(),
        ];
        foreach (var authority in (X509Certificate2[])[Root, Upper, Lower])
        {
            Assert.All(refused, peer => Assert.False(new MemberTls([Own, Lower, Upper], [authority]).Accepts(peer)));
            Assert.All(refused, peer => Assert.False(new MemberTls([Own, Lower], [authority]).Accepts(peer)));
        }
    }

    [Fact]
    public void A_members_own_chain_is_not_trusted_for_being_its_own()
    {
        Assert.False(new MemberTls([Own, Lower, Upper, Root], [Sibling]).Accepts(Peer));
        Assert.False(new MemberTls([Own, Lower, Upper, Root], [Lower]).Accepts(Upper.Leaf()));
        Assert.False(new MemberTls([Own, Lower, Upper, Root], [Lower]).Accepts(Root.Leaf()));
    }

    [Fact]
    public void An_intermediate_that_has_expired_admits_nobody()
    {
        var expired = Root.Intermediate("expired", hasExpired: true);
        var leaf = expired.Leaf();

        Assert.False(new MemberTls([leaf, expired], [Root]).Accepts(leaf));
        Assert.False(new MemberTls([leaf, expired], [expired]).Accepts(leaf));
    }

    [Fact]
    public void An_intermediate_can_be_renewed_with_its_key_or_be_listed_beside_its_successor()
    {
        var renewed = Upper.Renewed(Lower);

        Assert.True(new MemberTls([renewed.Leaf(), renewed, Upper], [Root]).Accepts(Peer));
        Assert.True(new MemberTls([renewed.Leaf(), renewed], [renewed]).Accepts(Peer));
        Assert.True(new MemberTls([Own, Lower, Upper], [Root, Sibling]).Accepts(Sibling.Leaf()));
    }
}
