using Wend.Client;

namespace Wend.Cli;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Violations = 1;
    public const int BadInput = 2;
    public const int CouldNotFinish = 3;

    /// <summary>As shells report a command that Ctrl-C stopped.</summary>
    public const int Interrupted = 130;

    public static int Of(WendError error) =>
        error is WendError.BadInput or WendError.NotFound or WendError.Conflict or WendError.Unauthorized
            ? BadInput
            : CouldNotFinish;
}
