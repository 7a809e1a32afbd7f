using EdgeMonitor.Configuration;
using EdgeMonitor.Outputs.Sending;
using EdgeMonitor.Service;

namespace EdgeMonitor.Hosting;

internal sealed class OutputPart(LiveOptions options, OutputSet outputs, StatusReport status, EngineLoop loop)
    : IGatewayPart
{
    public Task StartAsync(CancellationToken cancellationToken) => ApplyAsync(options.Current);

    public Task ReloadAsync(GatewayOptions old, GatewayOptions wanted) => ApplyAsync(wanted);

    public Task StopAsync(CancellationToken cancellationToken) => outputs.StopAsync();

    private Task ApplyAsync(GatewayOptions wanted) =>
        outputs.ApplyAsync(
            wanted.Outputs,
            new(wanted.Gateway, wanted.DataFolder, status.Build, loop.ActAsync) { ActOnTrip = loop.ActOnTripAsync }
        );
}
