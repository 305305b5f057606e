using BusyBirdNet.Cli;

return await BusyBirdCommand.RunAsync(args);
