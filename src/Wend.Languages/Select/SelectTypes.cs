namespace Wend.Languages.Select;

/// <summary>Works out the types of the rows of a <c>select</c> from its items.</summary>
internal sealed class SelectTypes
{
    private readonly Dictionary<Term, RowType[]> _known = [];
    private readonly bool _fuses;

    private SelectTypes(Selection query) => _fuses = query.Fuses;

    /// <summary>One for each block.</summary>
    public static RowType[] Of(Selection query) => new SelectTypes(query).RowsOf(query);

    private static Occurs CountOf(Term term) => term switch
    {
        Literal or Construction or VariableTerm { Variable.IsGroupKey: false } => Occurs.Once,
        Call { Name: "count" } or AggregateTerm { Aggregate.Function: "count" } => Occurs.Once,
        VariableTerm or AggregateTerm { Aggregate.Function: not "list" } => Occurs.AtMostOnce,
        Call { Name: "sum" or "avg" or "min" or "max" or "last" or "nth" or "join" } => Occurs.AtMostOnce,
        _ => Occurs.AnyNumber,
    };

    private RowType[] RowsOf(Selection query) => Array.ConvertAll(query.Blocks, block => ObjectOf(block.Items));

    private RowType[] TypesOf(Term term) => _known.TryGetValue(term, out var known) ? known : _known[term] = term switch
    {
        VariableTerm use => TypesOf(use.Variable.Source),
        AggregateTerm { Aggregate: { Function: "list" or "min" or "max" } over } => TypesOf(over.Argument),
        Call { Name: "copy" } => [RowType.Open],
        Call { Name: "," or "min" or "max" } call => TypesOf(call.Arguments),
        Call call when Functions.PassedOnBy(call).Any() => TypesOf(Functions.PassedOnBy(call)),
        Construction made => [ObjectOf(made.Items)],
        Selection { GivesValues: true } query => TypesOf(query.Blocks.Select(block => block.Items[0].Value)),
        Selection query => RowsOf(query),
        _ => [RowType.Text],
    };

    private RowType[] TypesOf(IEnumerable<Term> terms) => [.. terms.SelectMany(TypesOf).Distinct()];

    private RowType ObjectOf(Item[] items)
    {
        // Fusing puts the members of several objects together.
        var made = new RowType { IsLoose = _fuses };
        foreach (var item in items)
        {
            var (types, occurs) = (TypesOf(item.Value), CountOf(item.Value));
            if (item.Label is not (null or Literal) || types.Contains(RowType.Open)) return RowType.Open;
            if (item.Label is null && !item.IsList) AddUnlabelled(made, item, types, occurs);
            else made.Members.Add(new MemberType((item.Label as Literal)?.Value.Text ?? item.UsualLabel, occurs, types));
        }
        return made;
    }

    // An object gives its members in its place, unless it has a Skolem function.
    private void AddUnlabelled(RowType made, Item item, RowType[] types, Occurs occurs)
    {
        var objects = Array.FindAll(types, type => type != RowType.Text);
        made.Members.AddRange(objects.SelectMany(type => type.Members));
        made.IsLoose |= objects is not [] && (types is not [{ IsLoose: false }] || occurs != Occurs.Once);

        var kept = _fuses ? types : [.. types.Except(objects)];
        if (kept is not []) made.Members.Add(new MemberType(item.UsualLabel, occurs, kept));
    }
}
