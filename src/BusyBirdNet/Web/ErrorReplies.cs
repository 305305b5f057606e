using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Web;

/// <summary>Endpoint metadata for a route whose errors are not written as <c>{"error": "…"}</c>.</summary>
internal interface IErrorShape
{
    IResult Error(HttpContext context, int status, string message);
}

/// <summary>Turns every failure into a reply that names its cause.</summary>
internal static partial class ErrorReplies
{
    public static void UseErrorReplies(this WebApplication app) =>
        app.Use((context, next) => RunAsync(context, next, app));

    public static IResult Plain(int status, string message) => Replies.Json(new { Error = message }, status);

    private static async Task RunAsync(HttpContext context, RequestDelegate next, WebApplication app)
    {
        Failure? failure;
        try
        {
            await next(context);
            failure = DescribeUnmatchedRoute(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone, so there is nobody to answer.
            return;
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            failure = Describe(error, app.Services.GetRequiredService<Limits>());
            if (IsWorthLogging(error, failure))
            {
                LogFailure(app.Logger, error, context.Request.Method, context.Request.Path);
            }
        }

        if (failure is not null)
        {
            var shape = context.GetEndpoint()?.Metadata.GetMetadata<IErrorShape>();
            var reply = shape?.Error(context, failure.Status, failure.Message)
                ?? Plain(failure.Status, failure.Message);
            await reply.ExecuteAsync(context);
        }
    }

    /// <summary>Routing answers an unknown path or method with no body. Null for any other reply.</summary>
    private static Failure? DescribeUnmatchedRoute(HttpContext context)
    {
        var response = context.Response;
        if (response is not { HasStarted: false, StatusCode: 404 or 405, ContentType: null, ContentLength: null })
        {
            return null;
        }

        var path = Excerpt.Quote(context.Request.Path.Value ?? "");
        var message =
            response.StatusCode == StatusCodes.Status404NotFound
                ? $"There is nothing at {path}."
                : $"{path} takes only {response.Headers.Allow}.";
        return new Failure(response.StatusCode, message);
    }

    private static Failure Describe(Exception error, Limits limits)
    {
        switch (error)
        {
            case RefusedException refusal:
                return new Failure(StatusCodeOf(refusal.Reason), refusal.Message);
            case SourceException:
                return new Failure(StatusCodes.Status502BadGateway, error.Message);
            case BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }:
                var problem = $"The body is larger than {limits.RequestMiB} MiB";
                return Describe(Limits.Passed(problem, nameof(Limits.RequestMiB)), limits);
            case BadHttpRequestException badRequest:
                return new Failure(badRequest.StatusCode, badRequest.Message);
            default:
                return new Failure(
                    StatusCodes.Status500InternalServerError,
                    "The server failed to answer; its log says why."
                );
        }
    }

    private static int StatusCodeOf(Refusal reason) =>
        reason switch
        {
            Refusal.Unauthenticated => StatusCodes.Status401Unauthorized,
            Refusal.Forbidden => StatusCodes.Status403Forbidden,
            Refusal.NotFound => StatusCodes.Status404NotFound,
            Refusal.Conflict => StatusCodes.Status409Conflict,
            Refusal.TooLarge => StatusCodes.Status413PayloadTooLarge,
            Refusal.TooMany => StatusCodes.Status429TooManyRequests,
            Refusal.Unavailable => StatusCodes.Status503ServiceUnavailable,
            Refusal.DiskFull => StatusCodes.Status507InsufficientStorage,
            _ => StatusCodes.Status400BadRequest,
        };

    // The log is for what the owner has to fix, not for a client's mistakes.
    private static bool IsWorthLogging(Exception error, Failure failure) =>
        failure.Status is StatusCodes.Status500InternalServerError or StatusCodes.Status507InsufficientStorage
        || error is RefusedException { Reason: Refusal.Unavailable, InnerException: not null };

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed")]
    private static partial void LogFailure(ILogger logger, Exception error, string method, PathString path);

    private sealed record Failure(int Status, string Message);
}
