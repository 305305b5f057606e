using System.Buffers;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Hosting;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Storage;

/// <summary>A real store in a scratch folder, with the core services around it and the timelines "a" and "b".</summary>
internal sealed class OpenStore : IDisposable
{
    private readonly int keepAcked;
    private readonly Disk disk;
    private LiteStore store = null!;
    private ServiceProvider services = null!;

    public OpenStore(int keepAcked = 0, Disk? disk = null)
    {
        this.keepAcked = keepAcked;
        this.disk = disk ?? new();
        Open();
    }

    public ScratchFolder Folder { get; } = new();

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2026, 3, 4, 5, 6, 7, TimeSpan.Zero));

    public IStatusStore Statuses => store.Statuses;

    public TimelineCatalog Timelines => Get<TimelineCatalog>();

    public Intake Intake => Get<Intake>();

    public Acks Acks => Get<Acks>();

    public Timeline A => Timelines.Find("a")!;

    public void Open()
    {
        store = LiteStore.Open(disk, Folder.Path);
        services = new ServiceCollection().AddSingleton<TimeProvider>(Clock).AddCore(store).BuildServiceProvider();
        var settings = JsonSerializer.SerializeToElement(new { KeepAcked = keepAcked, TimeZone = "Asia/Tokyo" });
        Timelines.OpenAsync(settings, [new("a", default), new("b", default)]).GetAwaiter().GetResult();
        Get<RuleBook>().Open([]);
    }

    public T Get<T>()
        where T : notnull => services.GetRequiredService<T>();

    public void Close() => store.Dispose();

    public void Restart()
    {
        Close();
        Open();
    }

    public Task<int> AddAsync(params IEnumerable<string> statuses) =>
        Intake.AddAsync(A, statuses.Select(json => JsonElement.Parse(json)));

    public string[] Ids() => [.. Statuses.List(new StatusQuery(A.Id), int.MaxValue).Select(entry => entry.Id)];

    public string Json(StatusEntry entry)
    {
        var output = new ArrayBufferWriter<byte>();
        Statuses.Load(entry)!.Value.WriteJson(output);
        return Encoding.UTF8.GetString(output.WrittenSpan);
    }

    public void Dispose()
    {
        Close();
        Folder.Dispose();
    }
}
