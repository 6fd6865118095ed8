using Wend.Cli;

return await WendCommand.RunAsync(args, Terminal.OfProcess());
