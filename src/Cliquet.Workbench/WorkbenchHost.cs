using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Cliquet.Workbench;

/// <summary>How a workbench listens and how much it takes on.</summary>
internal sealed record WorkbenchSettings
{
    /// <summary>0 for any that is free.</summary>
    public int Port { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>For all that one request computes.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(60);
}

/// <summary>A running workbench. Disposing it cancels its work and closes its port.</summary>
internal interface IWorkbench : IAsyncDisposable
{
    /// <summary>With the token.</summary>
    Uri Address { get; }
}

/// <summary>
/// Starts a workbench in a process that was not started with ASP.NET Core. Naming that framework in the tool's configuration would
/// slow down every command's start, and stop them all where it is not installed. This file uses none of its types.
/// </summary>
internal static class WorkbenchHost
{
    private const string Framework = "Microsoft.AspNetCore.App";

    private static readonly Lazy<string> FrameworkFolder = new(Attach);

    /// <exception cref="IOException">ASP.NET Core is not installed, or the port is taken.</exception>
    public static Task<IWorkbench> StartAsync(Workspace workspace, WorkbenchSettings settings)
    {
        _ = FrameworkFolder.Value;
        return Listen(workspace, settings);
    }

    // Not inlined, or compiling the caller would look for the framework before it is attached.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Task<IWorkbench> Listen(Workspace workspace, WorkbenchSettings settings) => WebServer.StartAsync(workspace, settings);

    // Shared frameworks lie side by side, as shared/NAME/VERSION. The runtime's own version is best, and then the latest patch.
    private static string Attach()
    {
        var runtime = new DirectoryInfo(RuntimeEnvironment.GetRuntimeDirectory());
        string versions = Path.Combine(runtime.Parent?.Parent?.FullName ?? runtime.FullName, Framework);
        string series = $"{Environment.Version.ToString(2)}.";
        string folder = (Directory.Exists(versions) ? Directory.GetDirectories(versions, series + "*") : [])
            .MaxBy(path => Path.GetFileName(path) == runtime.Name ? int.MaxValue : PatchOf(path))
            ?? throw new IOException(
                $"the workbench needs the ASP.NET Core Runtime {series}x, which comes with the .NET SDK, but `{versions}` has none.");
        AssemblyLoadContext.Default.Resolving += Assembly? (context, name) =>
            Path.Combine(folder, name.Name + ".dll") is var file && File.Exists(file) ? context.LoadFromAssemblyPath(file) : null;
        return folder;
    }

    private static int PatchOf(string folder) => Version.TryParse(Path.GetFileName(folder), out Version? version) ? version.Build : -1;
}
