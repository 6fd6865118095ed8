using System.Buffers;
using System.Diagnostics;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>Compiles the terms that give a number.</summary>
internal static class NumberOperands
{
    public static NumberOperand Of(XPathTerm term, Operands operands) => term switch
    {
        LiteralTerm literal => Constant(ValueTests.NumberOf(literal.Value)),
        NegationTerm negation => Mapped(operands.Number(negation.Negated), number => -number),
        ArithmeticTerm sum => Arithmetic(operands.Number(sum.Left), sum.Operator, operands.Number(sum.Right)),
        CallTerm { Function: "position" } => focus => focus.Position,
        CallTerm { Function: "last" } => focus => focus.Size,
        CallTerm { Operands: [var argument] } call => call.Function switch
        {
            "count" => Count(operands.Nodes(argument)),
            "sum" => Sum(operands.Nodes(argument), operands.Evaluation),
            "string-length" => Length(operands.Text(argument)),
            "number" => operands.Number(argument),
            "floor" => Mapped(operands.Number(argument), Math.Floor),
            "ceiling" => Mapped(operands.Number(argument), Math.Ceiling),
            "round" => Mapped(operands.Number(argument), Round),
            _ => throw new UnreachableException(),
        },
        _ => throw new UnreachableException(),
    };

    /// <summary>A half goes up, and a negative number keeps its sign at zero.</summary>
    public static double Round(double number)
    {
        var nearest = Math.Round(number);
        return number - nearest == 0.5 ? nearest + 1 : nearest;
    }

    private static NumberOperand Constant(double number) => _ => number;

    private static NumberOperand Mapped(NumberOperand number, Func<double, double> map) => focus => map(number(focus));

    private static NumberOperand Count(NodesOperand nodes) => focus => nodes(focus).Length;

    private static NumberOperand Length(TextOperand text) => focus => XPathText.LengthOf(text(focus));

    private static NumberOperand Arithmetic(NumberOperand left, string symbol, NumberOperand right) => symbol switch
    {
        "+" => focus => left(focus) + right(focus),
        "-" => focus => left(focus) - right(focus),
        "*" => focus => left(focus) * right(focus),
        "div" => focus => left(focus) / right(focus),
        _ => focus => Remainder(left(focus), right(focus)),
    };

    // The remainder of doubles is a long call, and most are of positions.
    private static double Remainder(double dividend, double divisor) =>
        dividend > 0 && divisor > 0 && dividend == (int)dividend && divisor == (int)divisor
            ? (int)dividend % (int)divisor
            : dividend % divisor;

    private static NumberOperand Sum(NodesOperand nodes, Evaluation evaluation)
    {
        ArrayBufferWriter<byte> scratch = new();
        return focus =>
        {
            var sum = 0.0;
            foreach (var node in nodes(focus)) sum += ValueTests.NumberOf(evaluation.StringValueAt(node, scratch));
            return sum;
        };
    }
}
