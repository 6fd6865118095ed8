using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>
/// Turns a query as written into blocks: patterns and label variables become plain variables, and each path gets its origin.
/// </summary>
internal sealed class BlockBinder(QueryText text, PathParser paths)
{
    public int SlotCount { get; private set; }

    public int NewSlot() => SlotCount++;

    public Variable NewVariable(string? name, Term source)
    {
        if (name is not null) paths.SoughtLabels.RemoveAll(new NamedLabel(name).Equals);

        // Joins recurse through a block's variables.
        text.CheckDepth(SlotCount / 2);
        return new Variable(name ?? $"_{SlotCount}", NewSlot(), source);
    }

    public Selection Bind(WrittenQuery query, Scope? outer)
    {
        var givesValues = outer is not null && query.Blocks.All(block => block.Items is [{ Label: null }]);
        Block[] blocks = [.. query.Blocks.Select(block => Bind(block, new Scope(outer)))];
        if (givesValues)
        {
            foreach (var block in blocks) block.Items = [block.Items[0] with { Label = Literal.Of(block.Items[0].UsualLabel) }];
        }
        return new Selection(blocks)
        {
            IsDistinct = query.Blocks.Any(block => block.IsDistinct),
            Limit = query.Limit,
            GivesValues = givesValues,
        };
    }

    public PathTerm Follow(Variable? origin, PathExpression[] steps, int offset)
    {
        if (origin?.Source is PathTerm before) Casts.CheckNext(Sequence.PartsOf(before.Path), new Sequence([.. steps]), text);
        return origin is null || NodeSources.PathsOf(origin.Source).Count() == 1
            ? new PathTerm(new Sequence([.. steps]), origin)
            : throw text.Error($"no path can start at {origin.Name}, which does not stand for the nodes of one path", offset);
    }

    /// <summary>A shape is asked of one node at a time, so any other term is taken apart by a query.</summary>
    public Term ShapeOf(Term nodes)
    {
        paths.NoteShape();
        if (nodes is VariableTerm { Variable.IsNode: true }) return new Call("shape", nodes);

        var each = NewVariable(null, nodes);
        var shape = new Item(Literal.Of("shape"), new Call("shape", new VariableTerm(each)));
        return new Selection([new Block { Variables = { each }, Items = [shape] }]) { GivesValues = true };
    }

    private static IEnumerable<Term> ConjunctsOf(Term? term) =>
        term is Call { Name: "and" } all ? all.Arguments.SelectMany(ConjunctsOf) : term is null ? [] : [term];

    // "select sum(B.price) from ..." is a total, while "select B, count(B.author) from ..." counts for each row.
    private static bool IsOneGroup(WrittenBlock block)
    {
        static IEnumerable<Term> Uses(Term term) =>
            term is WrittenPath or WrittenQuery || (term is Call call && TermBinder.IsOverRows(call))
                ? [term]
                : term.Parts.SelectMany(Uses);

        Term[] uses = [.. Construction.PartsOf(block.Items).SelectMany(Uses)];
        return block.From.Length > 0 && uses.Length > 0 && uses.All(use => use is Call);
    }

    private Block Bind(WrittenBlock written, Scope scope)
    {
        var (block, terms) = (scope.Block, new TermBinder(text, this, scope));
        foreach (var (at, generator) in written.From.Index())
        {
            RefuseUseBeforeDeclaration(generator, written.From[(at + 1)..], scope);
            if (generator.Source is not WrittenPath path) Match(terms.Bind(generator.Source), generator.Target, scope);
            else AddPath(path, generator.Target, scope);
        }
        block.Conditions.AddRange(ConjunctsOf(written.Where).Select(terms.Bind));
        Pushdown.Apply(block, text.Limits);

        foreach (var (source, target) in written.GroupBy)
        {
            var bound = terms.Bind(source);
            var name = target.Variable ?? (bound as VariableTerm)?.Variable.Name;
            var key = scope.GroupKeys[$"{source}"] = NewVariable(name, bound) with { IsGroupKey = true };
            block.Variables.Add(key);
            if (name is not null) scope.Named[name] = key;
        }
        scope.IsInGroupHead = block.IsGrouped = written.GroupBy.Length > 0 || written.Having is not null || IsOneGroup(written);
        block.Items = terms.Bind(written.Items);
        block.Having = written.Having is null ? null : terms.Bind(written.Having);
        block.Order =
            [.. written.Order.Select(key => key with { Term = ItemNamedBy(key.Term, scope)?.Value ?? terms.Bind(key.Term) })];
        return block;
    }

    private Item? ItemNamedBy(Term term, Scope scope)
    {
        if (term is not WrittenPath { Path: EdgeStep { Test: NamedLabel label } } || scope.Find(label.Name) is not null)
        {
            return null;
        }
        var item = Array.Find(scope.Block.Items, item => ((item.Label as Literal)?.Value.Text ?? item.UsualLabel) == label.Name);
        if (item is not null) paths.SoughtLabels.Remove(label);
        return item;
    }

    private void RefuseUseBeforeDeclaration(Generator generator, Generator[] later, Scope scope)
    {
        if (generator.Source is WrittenPath path && Scope.FirstNameOf([.. Sequence.PartsOf(path.Path)]) is { } name
            && scope.Find(name) is null && later.Any(other => other.Target.Variable == name))
        {
            throw text.Error($"the variable {name} is unbound here; declare it first", path.Offset);
        }
    }

    private void AddPath(WrittenPath path, TreePattern target, Scope scope)
    {
        PathExpression[] parts = [.. Sequence.PartsOf(path.Path)];
        var start = scope.FindStart(parts);
        Match(Walk(start?.Variable, start?.Steps ?? parts, path.Offset, scope), target, scope);
        if (target is { Variable: null, Constant: null, Members: [] }) scope.Unnamed.Add((parts, scope.Block.Variables[^1]));
    }

    /// <summary>Declares the variables up to a path's last step that binds any, and gives the term for the rest.</summary>
    private Term Walk(Variable? origin, PathExpression[] steps, int offset, Scope scope)
    {
        for (int at; (at = Array.FindIndex(steps, step => step is BindingStep)) >= 0; steps = steps[(at + 1)..])
        {
            var (step, before) = ((BindingStep)steps[at], Follow(origin, steps[..at], offset));
            paths.BindingSteps.Remove(step);
            if (step is HistoryStep && origin is null && steps[..at] is [] or [TestStep { Condition: IsNamed }])
            {
                before = new PathTerm(before.Path, origin: null) { HasGoneStarts = true };
            }
            var near = origin is not null && at == 0 ? origin : Declare(null, before, scope);
            if (step is HistoryStep && origin is null && at > 0) scope.Stems.Add((steps[..at], near));
            origin = step switch
            {
                HistoryStep past => Take(past, near, scope),
                PathVariable route => Take(route, near, scope),
                _ => Take((LabelVariable)step, near, scope),
            };
        }

        // After a route, even an empty rest is a path, so that conditions are pushed into it and spare needless routes.
        var isAlias = origin is not null && steps is [] && scope.Block.Variables is not [.., { Source: RouteLabels }];
        return isAlias ? new VariableTerm(origin!) : Follow(origin, steps, offset);
    }

    /// <summary>Declares the variables of a step, and gives the one for its end.</summary>
    private Variable Take(LabelVariable step, Variable near, Scope scope)
    {
        var far = Declare(null, new PathTerm(new Sequence([new EdgeStep(new AnyLabel(step.IsAttribute), false)]), near), scope);
        Declare(step.Name, new EdgeLabels(near, far), scope);
        return far;
    }

    private Variable Take(PathVariable step, Variable near, Scope scope)
    {
        var far = Declare(null, Follow(near, [.. Sequence.PartsOf(step.Path)], step.Offset), scope);
        Declare(step.Name, new RouteLabels(step.Path, near, far), scope);
        return far;
    }

    private Variable Take(HistoryStep step, Variable near, Scope scope)
    {
        var far = Declare(null, new PathTerm(PathExpression.Empty, near), scope);
        var annotation = Declare(null, new Annotations(step, near, far), scope);
        foreach (var (name, part) in step.Variables) Declare(name, new PartOfAnnotation(annotation, part), scope);
        return far;
    }

    private void Match(Term source, TreePattern pattern, Scope scope)
    {
        if (pattern.Constant is { } constant)
        {
            scope.Block.Conditions.Add(new Call("=", source, constant));
            return;
        }
        var variable = Declare(pattern.Variable, source, scope);
        foreach (var (member, target) in pattern.Members)
        {
            var path = (WrittenPath)member;
            Match(Walk(variable, [.. Sequence.PartsOf(path.Path)], path.Offset, scope), target, scope);
        }
    }

    /// <summary>A name that is declared again is a join by value.</summary>
    private Variable Declare(string? name, Term source, Scope scope)
    {
        var earlier = name is null ? null : scope.Find(name);
        var variable = NewVariable(earlier is null ? name : null, source);
        scope.Block.Variables.Add(variable);
        if (earlier is not null) scope.Block.Conditions.Add(new Call("=", new VariableTerm(earlier), new VariableTerm(variable)));
        else if (name is not null) scope.Named[name] = variable;
        return variable;
    }
}
