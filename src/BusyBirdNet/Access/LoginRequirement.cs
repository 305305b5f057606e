using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Web;

namespace BusyBirdNet.Access;

/// <summary>Whether being on this machine is enough to get in.</summary>
internal sealed class LoginRequirement(
    ServerConfiguration configuration,
    ListenEndpoint listening,
    OwnerPassword password
)
{
    public bool NeedsLogin => Reason is not null || password.IsSet;

    private string? Reason =>
        configuration.Settings.PublicUrl.Length > 0 ? "A PublicUrl"
        : listening.IsLoopback ? null
        : $"Listening on {listening.Address}";

    /// <summary>Takes the configured password, and refuses a start that needs one and has none.</summary>
    public void Prepare()
    {
        if (configuration.Settings.Password.Length > 0)
        {
            password.Ensure(configuration.Settings.Password);
        }

        if (!password.IsSet && Reason is not null)
        {
            var command = configuration.Demo ? "" : $"run busybird password --data \"{configuration.DataFolder}\", or ";
            throw new RefusedException(
                $"{Reason} needs an owner password; {command}set BusyBird__Password in the environment."
            );
        }
    }
}
