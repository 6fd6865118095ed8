using Wend.Cli;

StartupProfile.Start(args);

// System.Xml gives the patterns of an XML Schema no time limit of their own.
AppContext.SetData("REGEX_DEFAULT_MATCH_TIMEOUT", TimeSpan.FromSeconds(10));
return await WendCommand.RunAsync(args, Terminal.OfProcess());

// ASP.NET Core would otherwise make it public.
internal sealed partial class Program;
