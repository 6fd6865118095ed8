using Wend.Cli;

StartupProfile.Start(args);
return await WendCommand.RunAsync(args, Terminal.OfProcess());
