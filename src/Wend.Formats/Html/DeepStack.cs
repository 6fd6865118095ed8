using System.Runtime.ExceptionServices;
using Wend.Graph;

namespace Wend.Formats.Html;

/// <summary>
/// Runs a library parser that recurses on nesting, on a stack with room for all that the nesting limit lets through.
/// </summary>
internal static class DeepStack
{
    private const int BytesPerLevel = 4096;
    private const int LargestStack = 1 << 30;

    public static T Run<T>(Limits limits, Func<T> parse)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var stackBytes = (int)Math.Min(LargestStack, (1 << 20) + (limits[Limit.Nesting] * BytesPerLevel));
        var thread = new Thread(Parse, stackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Parse()
        {
            try
            {
                result = parse();
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
        }
    }
}
