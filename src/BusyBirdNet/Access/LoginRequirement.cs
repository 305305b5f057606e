using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Web;

namespace BusyBirdNet.Access;

/// <summary>Decides whether a login is needed, or whether being on this machine is enough to get in.</summary>
internal sealed class LoginRequirement(
    ServerConfiguration configuration,
    ListenEndpoint endpoint,
    OwnerPassword password
)
{
    public bool NeedsLogin => ReasonForPassword() is not null || password.IsSet;

    /// <summary>Applies the configured password, and refuses a start that needs a password and has none.</summary>
    public void Prepare()
    {
        if (configuration.Settings.Password.Length > 0)
        {
            password.Ensure(configuration.Settings.Password);
        }

        if (!password.IsSet && ReasonForPassword() is { } reason)
        {
            var command = configuration.Demo ? "" : $"run busybird password --data \"{configuration.DataFolder}\", or ";
            throw new RefusedException(
                $"{reason} needs an owner password; {command}set BusyBird__Password in the environment."
            );
        }
    }

    /// <summary>What lets other machines reach this server, or null if nothing does.</summary>
    private string? ReasonForPassword()
    {
        if (configuration.Settings.PublicUrl.Length > 0)
        {
            return "A PublicUrl";
        }

        return endpoint.IsLoopback ? null : $"Listening on {endpoint.Address}";
    }
}
