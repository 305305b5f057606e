using System.Collections.Concurrent;
using System.Security.Claims;

namespace BusyBirdNet.Access;

/// <summary>Cuts dashboards and waiting polls as soon as the login or token that let them in has ended.</summary>
internal sealed class OpenConnections
{
    private readonly ConcurrentDictionary<Connection, bool> open = new();
    private readonly RequestDelegate next;
    private readonly AccessFile file;

    public OpenConnections(RequestDelegate next, AccessFile file)
    {
        (this.next, this.file) = (next, file);
        file.Changed += records =>
        {
            foreach (var connection in open.Keys)
            {
                connection.CutIfEnded(records);
            }
        };
    }

    public async Task InvokeAsync(HttpContext context)
    {
        // Writes are short, and one of them may be the logout itself.
        if (
            context.User.Identity?.IsAuthenticated != true
            || !(HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsConnect(context.Request.Method))
        )
        {
            await next(context);
            return;
        }

        var connection = new Connection(context, context.User);
        open[connection] = true;
        try
        {
            connection.CutIfEnded(file.Read());
            await next(context);
        }
        finally
        {
            connection.Finish();
            open.TryRemove(connection, out _);
        }
    }

    // The server reuses a context for the next request, which must not be the one to be cut.
    private sealed class Connection(HttpContext context, ClaimsPrincipal caller)
    {
        private readonly Lock gate = new();
        private bool finished;

        public void CutIfEnded(AccessRecords records)
        {
            lock (gate)
            {
                if (!finished && !caller.IsCurrent(records))
                {
                    context.Abort();
                }
            }
        }

        public void Finish()
        {
            lock (gate)
            {
                finished = true;
            }
        }
    }
}
