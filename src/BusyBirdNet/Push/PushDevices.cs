using System.Collections.Concurrent;
using System.Security.Cryptography;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Push;

/// <summary>The devices that get push notifications, and how far each has got.</summary>
internal sealed class PushDevices : IDisposable
{
    public const string Kind = "pushdevices";
    public const int MaxDevices = 50;

    private static readonly TimeSpan SeenAtPrecision = TimeSpan.FromDays(1);

    private readonly ConcurrentDictionary<string, PushDevice> devices = new();
    private readonly List<string> unreadableIds = [];
    private readonly SemaphoreSlim writeLock = new(1);
    private readonly SealedDocuments documents;
    private readonly IStatusStore store;
    private readonly AccessFile access;
    private readonly TimeProvider clock;

    public PushDevices(SealedDocuments documents, IStatusStore store, AccessFile access, TimeProvider clock)
    {
        this.documents = documents;
        this.store = store;
        this.access = access;
        this.clock = clock;
        foreach (var (id, device) in documents.ReadAll<PushDevice>(Kind))
        {
            if (device is null)
            {
                unreadableIds.Add(id);
            }
            else
            {
                devices[id] = device;
            }
        }
    }

    /// <summary>Raised when a device is added, changed or removed.</summary>
    public event Action? Changed;

    public IEnumerable<PushDevice> All => devices.Values;

    public PushDevice? Find(string id) => devices.GetValueOrDefault(id);

    public PushDevice? FindByEndpoint(string endpoint) =>
        All.FirstOrDefault(device => device.Report.Address.Endpoint == endpoint);

    /// <summary>Adds a device, which starts with what arrives next, unless its address is known.</summary>
    public Task<PushDevice> AddAsync(DeviceReport report) => writeLock.InTurnAsync(() => AddUnderLockAsync(report));

    /// <summary>Takes what a device says of itself. Null if it has been removed.</summary>
    public async Task<PushDevice?> ReportAsync(string id, DeviceReport report)
    {
        await RemoveEndedAsync();
        await ChangeAsync(id, device => WithReport(device, report));
        return Find(id);
    }

    public Task SetAddressAsync(string id, PushAddress address) =>
        ChangeAsync(id, device => device with { Report = device.Report with { Address = address } });

    /// <param name="hours">Null for none.</param>
    public Task SetQuietHoursAsync(string id, QuietHours? hours)
    {
        if (hours is not null && hours.From == hours.Until)
        {
            throw new RefusedException("Quiet hours must end at another time than they begin.");
        }

        return ChangeAsync(id, device => device with { QuietHours = hours });
    }

    public Task RecordProgressAsync(string id, long sentUpTo) =>
        ChangeAsync(id, device => device with { SentUpTo = sentUpTo });

    public Task RecordErrorAsync(string id, string? error) => ChangeAsync(id, device => device with { Error = error });

    public Task RemoveAsync(string id) => writeLock.InTurnAsync(() => RemoveUnderLockAsync(id));

    /// <summary>Removes a device whose subscription has expired, unless it has a new one by now.</summary>
    public Task RemoveExpiredAsync(PushDevice expired) =>
        writeLock.InTurnAsync(() => RemoveExpiredUnderLockAsync(expired));

    /// <summary>Removes the devices whose login has ended, and those whose keys are lost.</summary>
    public Task RemoveEndedAsync() => writeLock.InTurnAsync(RemoveEndedUnderLockAsync);

    public void Dispose() => writeLock.Dispose();

    private async Task<PushDevice> AddUnderLockAsync(DeviceReport report)
    {
        var known = FindByEndpoint(report.Address.Endpoint);
        if (known is null && devices.Count >= MaxDevices)
        {
            var message = $"{MaxDevices} devices get notifications already; remove one in Settings.";
            throw new RefusedException(message, Refusal.Conflict);
        }

        var id = RandomNumberGenerator.GetHexString(16, lowercase: true);
        var device = known is null
            ? new PushDevice(id, report, clock.GetUtcNow(), store.LastSequence)
            : WithReport(known, report);
        await SaveAsync(device);
        return device;
    }

    /// <summary>Most reports say nothing new, and then the device stays equal and is not written.</summary>
    private PushDevice WithReport(PushDevice device, DeviceReport report)
    {
        var now = clock.GetUtcNow();
        var isCurrent = device.Report.IsSameAs(report) && now - device.SeenAt < SeenAtPrecision;
        return isCurrent ? device : device with { Report = report, SeenAt = now };
    }

    private Task ChangeAsync(string id, Func<PushDevice, PushDevice> change) =>
        writeLock.InTurnAsync(() => ChangeUnderLockAsync(id, change));

    private async Task ChangeUnderLockAsync(string id, Func<PushDevice, PushDevice> change)
    {
        if (Find(id) is not { } device)
        {
            return;
        }

        var changed = change(device);
        if (changed != device)
        {
            await SaveAsync(changed);
        }
    }

    private async Task RemoveExpiredUnderLockAsync(PushDevice expired)
    {
        if (Find(expired.Id)?.Report.Address == expired.Report.Address)
        {
            await RemoveUnderLockAsync(expired.Id);
        }
    }

    private async Task RemoveEndedUnderLockAsync()
    {
        var ended = All.Where(device => !device.HasAccess(access.Read(), clock.GetUtcNow()));
        foreach (var id in ended.Select(device => device.Id).Concat(unreadableIds))
        {
            await RemoveUnderLockAsync(id);
        }

        unreadableIds.Clear();
    }

    private async Task SaveAsync(PushDevice device)
    {
        await documents.WriteAsync(Kind, device.Id, device);
        devices[device.Id] = device;
        Changed?.Invoke();
    }

    private async Task RemoveUnderLockAsync(string id)
    {
        await documents.RemoveAsync(Kind, id);
        devices.TryRemove(id, out _);
        Changed?.Invoke();
    }
}
