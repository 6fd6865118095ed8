using Wend.Cli;

StartupProfile.Start(args);

// System.Xml gives the patterns of an XML Schema no time limit of their own, and nothing else can stop a match.
AppContext.SetData("REGEX_DEFAULT_MATCH_TIMEOUT", TimeSpan.FromSeconds(2));
return await WendCommand.RunAsync(args, Terminal.OfProcess());

// ASP.NET Core would otherwise make it public.
internal sealed partial class Program;
