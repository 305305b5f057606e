using System.Net;
using System.Text.Json;

namespace BusyBirdNet.Tests.Support;

/// <summary>A server's reply, with its body read.</summary>
internal sealed record Reply(HttpStatusCode Status, string Text, HttpResponseMessage Message)
{
    public JsonElement Json => JsonElement.Parse(Text, new JsonDocumentOptions { MaxDepth = 1000 });

    public string? Error => Json.GetProperty("error").GetString();

    /// <summary>The reply, which must be a success.</summary>
    public Reply Ok
    {
        get
        {
            EnsureSuccess();
            return this;
        }
    }

    public int Count => Ok.Json.GetProperty("count").GetInt32();

    public string[] Ids =>
        [.. Ok.Json.GetProperty("statuses").EnumerateArray().Select(status => status.GetProperty("id").GetString()!)];

    public void EnsureSuccess()
    {
        if ((int)Status is < 200 or >= 300)
        {
            throw new InvalidOperationException($"{(int)Status}: {Text}");
        }
    }

    public void AssertRefused(HttpStatusCode status, string cause)
    {
        Assert.Equal(status, Status);
        Assert.Contains(cause, Error, StringComparison.Ordinal);
    }
}
