using System.Runtime.InteropServices;
using EdgeMonitor.Configuration;
using EdgeMonitor.Records.Files;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;

namespace EdgeMonitor.Service;

/// <summary>Runs a gateway as a hosted service: it answers SIGTERM and SIGHUP, and keeps systemd informed.</summary>
/// <param name="reread">Reads the configuration again, reporting its problems; null if it has errors.</param>
internal sealed class GatewayWorker(Gateway gateway, Func<Action<string>, GatewayOptions?> reread, IHostApplicationLifetime lifetime) : BackgroundService
{
    /// <param name="started">Called once the listeners are open.</param>
    public static async Task RunAsync(GatewayOptions options, TimeProvider time, Func<Action<string>, GatewayOptions?> reread, Action<Gateway, IHostApplicationLifetime>? started = null)
    {
        // The default action would end the process if a reload came during start-up.
        using var ignoreHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => signal.Cancel = true);
        await using var gateway = new Gateway(options, time);
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = "/" });
        builder.Services.AddSystemd();
        builder.Services.AddHostedService(services => new GatewayWorker(gateway, reread, services.GetRequiredService<IHostApplicationLifetime>()));
        using var host = builder.Build();
        if (host.Services.GetService<ISystemdNotifier>() is { } systemd && Environment.GetEnvironmentVariable("WATCHDOG_USEC") is not null)
            gateway.Loop.Ticked += () => Feed(systemd);
        await host.StartAsync();
        started?.Invoke(gateway, host.Services.GetRequiredService<IHostApplicationLifetime>());
        await host.WaitForShutdownAsync();
        if (gateway.Running.IsFaulted)
            await gateway.Running;
    }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await gateway.StartAsync();
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => _ = ReloadAsync());
        await gateway.Running.WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (gateway.Running.Exception?.InnerException is { } fault)
            gateway.Log.Error($"the engine stopped on a fault in EdgeMonitor itself: {fault}");
        lifetime.StopApplication();
    }

    private static void Feed(ISystemdNotifier systemd)
    {
        try
        {
            systemd.Notify(new ServiceState("WATCHDOG=1"));
        }
        catch (System.Net.Sockets.SocketException)
        {
            // systemd closes its socket while it re-executes; the next tick will reach it.
        }
    }

    private async Task ReloadAsync()
    {
        try
        {
            await gateway.ReloadAsync(reread(gateway.Log.Warn) ?? throw new InputException("it has errors"));
        }
        catch (Exception error)
        {
            gateway.Log.Error($"configuration not reloaded, so the old one stays: {(error is InputException or IOException or TimeoutException ? error.Message : error)}");
        }
    }
}
