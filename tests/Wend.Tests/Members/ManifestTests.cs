using k8s.Models;

namespace Wend.Tests.Members;

/// <summary>The manifests of <c>k8s/</c>, with real processes on loopback in place of pods.</summary>
[Collection(nameof(ClusterOfProcesses))]
public class ManifestTests
{
    private static readonly string[] PodAddresses = ["127.0.77.1", "127.0.77.2", "127.0.77.3"];

    public static TheoryData<string> Overlays => ["development", "production"];

    [Theory, MemberData(nameof(Overlays))]
    public async Task The_rendered_arguments_and_variables_make_a_cluster_that_passes_its_probes(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        using var store = new TestStore("postgres");
        using var authority = Authority.WithIntermediate(PodAddresses);
        using var volumes = new Scratch();

        await PodTrial.RunAsync(overlay, PodAddresses, authority, address =>
        {
            // These pods share one network, which has no DNS.
            var variables = overlay.VariablesOf(address, store.Location, authority);
            (variables["LISTEN_IP"], variables["MEMBERS"]) = (address, PodAddresses[0]);
            variables["SEGMENTS"] = Path.Join(volumes.Folder, address);
            return new ServerProcess(overlay.ArgumentsWith(variables), variables);
        });

        await using var cold = await Postgres.OpenAfterCrashAsync(store.Location);
        Assert.Equal(["1"], await cold.AskAsync("()"));
    }

    [Theory, MemberData(nameof(Overlays))]
    public async Task Services_and_policies_select_the_members(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        var (objects, members, labels) = (overlay.Objects, overlay.Members, overlay.Members.Template.Metadata.Labels);

        var services = objects.OfType<V1Service>().Where(service => service.Spec.Selector.SequenceEqual(labels))
            .ToDictionary(service => service.Name());
        Assert.Equal("None", services[members.ServiceName].Spec.ClusterIP);
        Assert.Equal(members.ServiceName, overlay.Container.Env.Single(variable => variable.Name == "MEMBERS").Value);
        Assert.Equal(
            overlay.Container.Ports.Select(port => port.Name),
            services.Values.Select(service => service.Spec.Ports.Single().TargetPort.Value));
        Assert.Equal(labels, Assert.Single(objects.OfType<V1PodDisruptionBudget>()).Spec.Selector.MatchLabels);
        Assert.Equal(labels, Assert.Single(objects.OfType<V1NetworkPolicy>()).Spec.PodSelector.MatchLabels);
        Assert.All(
            members.Template.Spec.TopologySpreadConstraints, spread => Assert.Equal(labels, spread.LabelSelector.MatchLabels));
    }

    [Theory, MemberData(nameof(Overlays))]
    public async Task No_object_names_a_namespace_and_only_members_reach_the_members_port(string name)
    {
        var overlay = await Overlay.RenderAsync(name);

        Assert.All(overlay.Objects.Cast<IMetadata<V1ObjectMeta>>(), item => Assert.Null(item.Metadata.NamespaceProperty));
        var rules = overlay.Objects.OfType<V1NetworkPolicy>().Single().Spec.Ingress;
        var peer = Assert.Single(rules.Single(rule => rule.Ports.Single().Port.Value == "members").FromProperty);
        Assert.Null(peer.NamespaceSelector);
        Assert.Equal(overlay.Members.Template.Metadata.Labels, peer.PodSelector.MatchLabels);
    }
}
