using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Cliquet.Cluster;

/// <summary>Where a cluster's Redis is, and the certificate that all its members hold. Making one opens no connection.</summary>
internal sealed class ClusterAccess
{
    private const int UsualPort = 6379;

    public ClusterAccess(string url, X509Certificate2? certificate)
    {
        // The text is not quoted, since it may hold a password.
        Url = Uri.TryCreate(url, UriKind.Absolute, out Uri? parsed)
            && parsed is { Scheme: "redis" or "rediss", Host.Length: > 0, PathAndQuery: "/" or "", Port: not 0 }
            ? parsed
            : throw new InputException("--cluster takes the address of a Redis server, as redis://HOST:PORT or redis://:PASSWORD@HOST:PORT.");
        Certificate = certificate;
        RequireTlsUnless(Url.IsLoopback, Url.Host);
    }

    public Uri Url { get; }

    public int Port => Url.Port < 0 ? UsualPort : Url.Port;

    /// <summary>Null for a cluster on loopback without TLS.</summary>
    public X509Certificate2? Certificate { get; }

    /// <summary>For workers that were started at the same moment as the job.</summary>
    public TimeSpan WaitForFirstWorker { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Reads a certificate and its private key from one PEM file.</summary>
    public static X509Certificate2 ReadCertificate(string name, string pem)
    {
        const string Server = "1.3.6.1.5.5.7.3.1", Client = "1.3.6.1.5.5.7.3.2";
        try
        {
            using var read = X509Certificate2.CreateFromPem(pem, pem);
            if (read.NotAfter < DateTime.Now)
            {
                throw new InputException(FormattableString.Invariant($"the certificate in `{name}` expired on {read.NotAfter:yyyy-MM-dd}."));
            }

            if (read.Extensions.OfType<X509EnhancedKeyUsageExtension>()
                .Any(uses => uses.EnhancedKeyUsages[Server] is null || uses.EnhancedKeyUsages[Client] is null))
            {
                throw new InputException($"the certificate in `{name}` must allow both server and client authentication.");
            }

            // Windows does TLS only with a key that has come through PKCS #12.
            return X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException)
        {
            throw new InputException($"`{name}` must hold a certificate and its unencrypted private key, both as PEM.");
        }
    }

    public void RequireTlsFor(IPAddress address) => RequireTlsUnless(IPAddress.IsLoopback(address), address.ToString());

    /// <summary>Without the password.</summary>
    public override string ToString() => FormattableString.Invariant($"{Url.Scheme}://{Url.Host}:{Port}");

    private void RequireTlsUnless(bool isLoopback, string address)
    {
        if (!isLoopback && Certificate is null)
        {
            throw new InputException(
                $"{Wording.Quote(address)} is not a loopback address, so the cluster needs mutual TLS. "
                + "Give every worker and every job the same --certificate.");
        }
    }
}
