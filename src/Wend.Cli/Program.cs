using Wend.Cli;

StartupProfile.Start(args);
return await WendCommand.RunAsync(args, Terminal.OfProcess());

// ASP.NET Core would otherwise make it public.
internal sealed partial class Program;
