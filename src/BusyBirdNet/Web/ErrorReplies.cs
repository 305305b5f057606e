using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Web;

/// <summary>How a route wants its errors written, where that is not <c>{"error": "…"}</c>. Given as endpoint metadata.</summary>
internal interface IErrorShape
{
    IResult Error(HttpContext context, int status, string message);
}

/// <summary>Turns every failure into a reply that names its cause.</summary>
internal static partial class ErrorReplies
{
    public static void UseErrorReplies(this WebApplication app) =>
        app.Use(
            async (context, next) =>
            {
                (int Status, string Message) error;
                try
                {
                    await next(context);
                    if (
                        context.Response
                        is not { HasStarted: false, StatusCode: 404 or 405, ContentType: null, ContentLength: null }
                    )
                    {
                        return;
                    }

                    var path = Excerpt.Quote(context.Request.Path.Value ?? "");
                    error =
                        context.Response.StatusCode == 404
                            ? (404, $"There is nothing at {path}.")
                            : (405, $"{path} takes only {context.Response.Headers.Allow}.");
                }
                catch (Exception) when (context.RequestAborted.IsCancellationRequested)
                {
                    return;
                }
                catch (Exception fault) when (!context.Response.HasStarted)
                {
                    error = Describe(fault, app.Services.GetRequiredService<Limits>());
                    if (
                        error.Status is 500 or 507
                        || fault is RefusedException { Reason: Refusal.Unavailable, InnerException: not null }
                    )
                    {
                        LogFailure(app.Logger, fault, context.Request.Method, context.Request.Path);
                    }
                }

                var shape = context.GetEndpoint()?.Metadata.GetMetadata<IErrorShape>();
                await (
                    shape?.Error(context, error.Status, error.Message) ?? Plain(error.Status, error.Message)
                ).ExecuteAsync(context);
            }
        );

    public static IResult Plain(int status, string message) => Replies.Json(new { Error = message }, status);

    private static (int, string) Describe(Exception fault, Limits limits) =>
        fault switch
        {
            RefusedException refusal => (
                refusal.Reason switch
                {
                    Refusal.Unauthenticated => 401,
                    Refusal.Forbidden => 403,
                    Refusal.NotFound => 404,
                    Refusal.Conflict => 409,
                    Refusal.TooLarge => 413,
                    Refusal.TooMany => 429,
                    Refusal.Unavailable => 503,
                    Refusal.DiskFull => 507,
                    _ => 400,
                },
                refusal.Message
            ),
            SourceException => (502, fault.Message),
            BadHttpRequestException { StatusCode: 413 } => (
                413,
                Limits.Passed($"The body is larger than {limits.RequestMiB} MiB", nameof(Limits.RequestMiB)).Message
            ),
            BadHttpRequestException bad => (bad.StatusCode, bad.Message),
            _ => (500, "The server failed to answer; its log says why."),
        };

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed")]
    private static partial void LogFailure(ILogger logger, Exception fault, string method, PathString path);
}
