using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Push;
using BusyBirdNet.Sources;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Backups;

/// <summary>Names the settings that a backup leaves out, so that a restore can say what must be set again.</summary>
internal sealed class BackupOmissions(
    ServerConfiguration configuration,
    AccessFile access,
    TimelineCatalog timelines,
    SourceCatalog sources,
    WebhookCatalog webhooks,
    PushDevices devices
)
{
    public IEnumerable<string> List(bool secrets)
    {
        var variables = configuration.Variables.Select(name => $"The environment variable {name}");
        return secrets ? variables : ListSecrets().Concat(variables);
    }

    private IEnumerable<string> ListSecrets()
    {
        var records = access.Read();
        if (records.PasswordHash is not null)
        {
            yield return "The owner password: until you run busybird password, anyone on this machine gets in";
        }

        foreach (var token in records.Tokens)
        {
            yield return $"The token {Excerpt.Quote(token.Name)}";
        }

        foreach (var source in sources.All.Where(SourceBackup.HasSecrets))
        {
            var place = source.Managed ? ", which may be paused in config.json" : "";
            var title = Excerpt.Quote(source.Title);
            yield return $"The login or key of the source {title} in {NameOf(source.TimelineId)}{place}";
        }

        foreach (var webhook in webhooks.All)
        {
            yield return $"The webhook of {NameOf(webhook.TimelineId)}";
        }

        foreach (var device in devices.All)
        {
            yield return $"Push notifications to {device.Report.Name}: turn them on again on that device";
        }

        if (configuration.Settings.MetricsUrl.Length > 0)
        {
            yield return $"The setting {nameof(ServerSettings.MetricsUrl)}";
        }
    }

    private string NameOf(int timelineId) => Excerpt.Quote(timelines.Find(timelineId)?.Name ?? "");
}
