using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Cliquet.Workbench;

/// <summary>
/// Lets in only the page that the user opened. Other programs on the machine lack the token, other sites have another origin,
/// and a site that points its own name at this address has another host.
/// </summary>
internal sealed class Gate
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    /// <summary>The first part of every path, so the page's relative addresses carry it and no cookie is needed.</summary>
    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public static Task RefuseAsync(HttpContext context) =>
        Replies.TextAsync(context, StatusCodes.Status403Forbidden, "Refused. Open the whole address that `cliquet serve` printed.");

    /// <summary>The path after the token, or null if the request is to be refused. Sets the headers that every reply has.</summary>
    public string? Admit(HttpContext context)
    {
        IHeaderDictionary reply = context.Response.Headers;
        (reply.ContentSecurityPolicy, reply.XContentTypeOptions, reply.CacheControl) = (Policy, "nosniff", "no-store");
        reply["Referrer-Policy"] = "no-referrer";
        reply["Cross-Origin-Resource-Policy"] = reply["Cross-Origin-Opener-Policy"] = "same-origin";

        HttpRequest request = context.Request;
        bool isOwnHost = request.Host.Host is "127.0.0.1" or "localhost" && (request.Host.Port ?? 80) == context.Connection.LocalPort;
        bool isOwnOrigin = request.Headers.Origin.Count == 0 || request.Headers.Origin == $"http://{request.Host.Value}";
        string[] parts = (request.Path.Value ?? "").Split('/', 3);
        bool hasToken = parts.Length > 1 && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(parts[1]), Encoding.UTF8.GetBytes(Token));
        return isOwnHost && isOwnOrigin && hasToken ? request.Path.Value![(Token.Length + 1)..] : null;
    }
}
