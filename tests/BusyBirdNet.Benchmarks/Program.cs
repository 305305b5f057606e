using BusyBirdNet.Benchmarks;

var workloads = new Dictionary<string, Func<Task>>
{
    ["scale"] = Workloads.ScaleAsync,
    ["open"] = Workloads.OpenAsync,
    ["search"] = Workloads.SearchAsync,
    ["rules"] = Workloads.RulesAsync,
};

if (args.Except(workloads.Keys).Any())
{
    await Console.Error.WriteLineAsync($"Name any of {string.Join(", ", workloads.Keys)}, or none to run all.");
    return 2;
}

Console.WriteLine("| Work | Small | Large | Large ÷ small |\n|---|--:|--:|--:|");
foreach (var (_, run) in workloads.Where(workload => args.Length == 0 || args.Contains(workload.Key)))
{
    await run();
}

return 0;
