using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Outputs.Sending;

/// <summary>A configured output.</summary>
internal interface IOutputOptions
{
    /// <summary>Names its position in the store, and begins its lines in the log.</summary>
    string Name { get; }

    /// <summary>Equal for equal settings, which a reload then leaves connected.</summary>
    Secret Fingerprint { get; }

    DeliveryOptions Delivery { get; }

    IOutput Create(OutputContext context, DeliveryLog log);
}

/// <summary>A kind of output.</summary>
/// <param name="Keys">Its keys at the top of the configuration.</param>
internal sealed record OutputType(IReadOnlyList<string> Keys, Func<ConfigReader, IEnumerable<IOutputOptions>> Read);

/// <summary>What an output may need of the gateway.</summary>
/// <param name="Act">Carries out an operator's command, and returns the alarms that it changed.</param>
internal sealed record OutputContext(
    string Gateway,
    string DataFolder,
    Func<JsonObject> Status,
    Func<AlarmCommand, Task<IReadOnlyList<AlarmRecord>>> Act
)
{
    /// <summary>Starts or ends a trip. Throws <see cref="FormatException"/> with why it cannot.</summary>
    public Func<TripCommand, Task> ActOnTrip { get; init; } = _ => throw new FormatException("no zone takes trips");
}

/// <param name="Payload">The summary, as JSON.</param>
internal sealed record SensorTelemetry(string Sensor, string? Unit, byte[] Payload);

/// <summary>An output that carries the sensors' summaries as well as events.</summary>
internal interface ITelemetryOutput
{
    IEnumerable<TransientMessage> MessagesFor(IReadOnlyList<SensorTelemetry> telemetry);
}
