using System.Collections.Concurrent;
using System.Security.Claims;

namespace BusyBirdNet.Access;

/// <summary>
/// Aborts open dashboards and waiting polls as soon as the login or token that let them in has ended.
/// </summary>
internal sealed class OpenConnections
{
    private readonly ConcurrentDictionary<Connection, bool> connections = new();
    private readonly RequestDelegate next;
    private readonly AccessFile file;

    public OpenConnections(RequestDelegate next, AccessFile file)
    {
        this.next = next;
        this.file = file;
        file.Changed += AbortUnauthorized;
    }

    public async Task InvokeAsync(HttpContext context)
    {
        // Writes are left alone: they are short, and one of them may be the logout itself.
        var mayStayOpen = HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsConnect(context.Request.Method);
        if (context.User.Identity?.IsAuthenticated != true || !mayStayOpen)
        {
            await next(context);
            return;
        }

        var connection = new Connection(context, context.User);
        connections[connection] = true;
        try
        {
            connection.AbortIfUnauthorized(file.Read());
            await next(context);
        }
        finally
        {
            connection.Finish();
            connections.TryRemove(connection, out _);
        }
    }

    private void AbortUnauthorized(AccessRecords records)
    {
        foreach (var connection in connections.Keys)
        {
            connection.AbortIfUnauthorized(records);
        }
    }

    private sealed class Connection(HttpContext context, ClaimsPrincipal caller)
    {
        private readonly Lock gate = new();
        private bool finished;

        public void AbortIfUnauthorized(AccessRecords records)
        {
            lock (gate)
            {
                if (!finished && !caller.IsCurrent(records))
                {
                    context.Abort();
                }
            }
        }

        /// <summary>
        /// Kestrel reuses the context for the next request, which must not be aborted in this one's place.
        /// </summary>
        public void Finish()
        {
            lock (gate)
            {
                finished = true;
            }
        }
    }
}
