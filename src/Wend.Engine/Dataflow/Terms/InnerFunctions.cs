using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Paths.Search;
using Wend.Engine.Values;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Terms;

/// <summary>Compiles the functions of <see cref="Inner"/>.</summary>
internal static class InnerFunctions
{
    /// <summary>Null if the call is of another function.</summary>
    public static Func<Value[]>? TryCompile(Call call, TermCompiler terms)
    {
        if (call.Name[0] != '$') return null;
        var isEncoded = call.Name is not (Inner.Parts or Inner.Stripped or Inner.PathText or Inner.FusionKey or Inner.GroupKey);
        if (isEncoded) return Encoder(WriterOf(call, terms));

        var arguments = Array.ConvertAll(call.Arguments, terms.ValuesOf);
        return call.Name switch
        {
            Inner.Parts => () => [new Several(Evaluated(arguments))],
            Inner.Stripped => () => Array.ConvertAll(arguments[0](), Comparisons.Stripped),
            Inner.PathText => () =>
                [.. arguments[0]().Where(value => value.Text is not null).Select(value => PathTexts.Of(value.Text!, value.Type))],
            Inner.FusionKey => () => Fusion.KeyOf((Made)arguments[0]()[0]) is { } key ? [Value.Of(key)] : arguments[1](),
            _ when arguments is [var only] => () => [Value.Of(Comparisons.KeyOf(only() is [var key] ? key : null))],
            _ => () => [Value.Of(Comparisons.KeyOf(arguments.Select(key => key().FirstOrDefault())))],
        };
    }

    private static Value[][] Evaluated(Func<Value[]>[] terms)
    {
        var lists = new Value[terms.Length][];
        for (var at = 0; at < lists.Length; at++) lists[at] = terms[at]();
        return lists;
    }

    private static Func<Value[]> Encoder(Action<ArrayBufferWriter<byte>> write)
    {
        const int LargestKept = 1 << 16;
        var output = new ArrayBufferWriter<byte>();
        return () =>
        {
            output.ResetWrittenCount();
            write(output);
            Value[] encoded = [new Encoded(output.WrittenSpan.ToArray())];
            if (output.Capacity > LargestKept) output = new();
            return encoded;
        };
    }

    private static Action<ArrayBufferWriter<byte>> WriterOf(Term term, TermCompiler terms)
    {
        if (term is Call { Name: Inner.SortKey } key)
        {
            var parts = Array.ConvertAll(key.Arguments, part => WriterOf(part, terms));
            return output =>
            {
                foreach (var write in parts) write(output);
            };
        }

        // Any other term is a part of a key that was made where its node is.
        var (name, values) = term is Call call ? (call.Name, terms.ValuesOf(call.Arguments[0])) : ("", terms.ValuesOf(term));
        Action<ArrayBufferWriter<byte>> Sorted(SortOrder order) =>
            output => SortKeys.Write(values() is [var first, ..] ? first : null, order, output);
        return name switch
        {
            Inner.Ascending => Sorted(SortOrder.Ascending),
            Inner.Descending => Sorted(SortOrder.Descending),
            Inner.BreakingTies => Sorted(SortOrder.BreakingTies),
            Inner.Position =>
                output => SortKeys.WritePosition(int.Parse(values()[0].Text!, CultureInfo.InvariantCulture), output),
            Inner.Json => output => RowJson.Write(values()[0], output),
            "" => output => output.Write(Encoded.BytesOf(values())),
            _ => throw new UnreachableException(),
        };
    }
}
