namespace BusyBirdNet.Push;

internal static class PushSetup
{
    public static IServiceCollection AddPush(this IServiceCollection services) =>
        services
            .AddSingleton<SealedDocuments>()
            .AddSingleton<VapidKeys>()
            .AddSingleton<PushDevices>()
            .AddSingleton<DueArrivals>()
            .AddSingleton<PushClient>()
            .AddSingleton<PushDelivery>()
            .AddHostedService<PushSender>();
}
