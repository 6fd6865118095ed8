using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Values;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Terms;

/// <summary>Compiles the terms that make objects.</summary>
internal sealed class Constructor(TermCompiler terms)
{
    // In a list that doubles, and then in its copy.
    private const int BytesPerMember = 72;

    public Func<Value[]> Of(Construction made)
    {
        var items = Array.ConvertAll(made.Items, item =>
            (item, item.Label is null ? null : terms.ValuesOf(item.Label), terms.ValuesOf(item.Value)));
        var keyParts = Array.ConvertAll(made.Skolem?.Arguments ?? [], terms.ValuesOf);
        return () =>
        {
            List<Member> members = new(items.Length);
            foreach (var (item, labels, valuesOf) in items)
            {
                var values = valuesOf();
                if (labels is null) AddMembers(members, null, item, values);
                foreach (var label in labels?.Invoke() ?? [])
                {
                    AddMembers(members, label.Text ?? (label as NodeValue)?.Id ?? "", item, values);
                }
            }
            return [new Made(Fusion.Within(members), made.Skolem is null ? null : KeyOf(made.Skolem.Name, keyParts))];
        };
    }

    public Func<Value[]> Of(Finished finished)
    {
        var (query, rowsOf) = (finished.Query, terms.ValuesOf(finished.Parts.Single()));
        return () =>
        {
            var rows = Fusion.Among(rowsOf().Cast<Made>());
            if (query.IsDistinct) rows = rows.DistinctBy(RowJson.Of);
            rows = rows.Take((int)Math.Min(query.Limit, int.MaxValue));
            return query.GivesValues
                ? [.. rows.SelectMany(row => row.Members, (_, member) => member.Value).OfType<Value>()]
                : [.. rows];
        };
    }

    private static void AddMembers(List<Member> members, string? label, Item item, Value[] values)
    {
        if (item.IsList && values is []) members.Add(new Member(label ?? item.UsualLabel, null, IsInList: true));
        foreach (var value in values)
        {
            LargeValues.CheckGrowing((long)members.Count * BytesPerMember);
            var ownLabel = item.IsList ? null : (value as Copied)?.Label;
            if (label is null && !item.IsList && value is Made { Key: null } made) members.AddRange(made.Members);
            else members.Add(new Member(label ?? ownLabel ?? item.UsualLabel, value, item.IsList));
        }
    }

    // An object whose key lacks a part is like no other.
    private static string? KeyOf(string function, Func<Value[]>[] keyParts)
    {
        var parts = Array.ConvertAll(keyParts, part => part());
        return parts.All(part => part is not []) ? $"{function}({LargeValues.Join(",", parts.Select(Comparisons.KeyOf))})" : null;
    }
}
