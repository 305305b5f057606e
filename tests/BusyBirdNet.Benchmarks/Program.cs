using BusyBirdNet.Benchmarks;
using BusyBirdNet.Benchmarks.Baselines;

if (args is [BlankApp.Flag, var keysFolder])
{
    await BlankApp.RunAsync(keysFolder);
    return 0;
}

return await BenchmarkCommand.RunAsync(args);
