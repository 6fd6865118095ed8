using System.Text;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace Wend.Tests.Support;

/// <summary>An overlay of <c>k8s/</c>, as kubectl renders it.</summary>
internal sealed partial class Overlay(List<object> objects)
{
    public List<object> Objects => objects;

    public V1StatefulSetSpec Members => objects.OfType<V1StatefulSet>().Single(set => set.Name() == "wend").Spec;

    public V1Container Container => Members.Template.Spec.Containers.Single();

    /// <summary>The keys of the Secret <c>wend</c>, which the production overlay leaves to its user.</summary>
    public Dictionary<string, string> Secrets =>
        objects.OfType<V1Secret>().SingleOrDefault()?.Data.ToDictionary(key => key.Key, key => Encoding.UTF8.GetString(key.Value))
            ?? new() { ["database-password"] = "any", ["token"] = "secret" };

    public static string FolderOf(string name) => Path.Join(Repository.Root, "k8s", "overlays", name);

    /// <summary>Fails on any field that the Kubernetes API does not have.</summary>
    public static async Task<Overlay> RenderAsync(string name)
    {
        using var home = new Scratch();
        var (status, yaml, errors) = await IsolatedProgram.RunAsync("kubectl", home, ["kustomize", FolderOf(name)]);
        Assert.Equal((0, ""), (status, errors));
        return new(KubernetesYaml.LoadAllFromString(yaml, strict: true));
    }

    public int PortOf(string name) => Container.Ports.Single(port => port.Name == name).ContainerPort;

    /// <summary>The variables that a kubelet would give a member, with the authority's folder for each mounted Secret.</summary>
    public Dictionary<string, string> VariablesOf(string podAddress, string databaseUrl, Authority authority)
    {
        var secretVolumes = from volume in Members.Template.Spec.Volumes where volume.Secret is not null select volume.Name;
        var secretPaths = Container.VolumeMounts.IntersectBy(secretVolumes, mount => mount.Name).Select(mount => mount.MountPath);
        return Container.Env.ToDictionary(variable => variable.Name, variable => variable switch
        {
            { ValueFrom.FieldRef.FieldPath: "status.podIP" } => podAddress,
            { ValueFrom.SecretKeyRef.Key: "database-url" } => databaseUrl,
            { ValueFrom.SecretKeyRef.Key: { } key } => Secrets[key],
            _ when secretPaths.Contains(variable.Value) => authority.Folder,
            _ => variable.Value,
        });
    }

    public IEnumerable<string> ArgumentsWith(Dictionary<string, string> variables) =>
        Container.Args.Select(argument => Variable().Replace(argument, use => variables[use.Groups[1].Value]));

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Variable();
}
