using System.Buffers;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Mqtt;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeMonitor.Outputs.Mqtt;

/// <summary>Takes operators' commands from the broker, whose access rules decide who may send them.</summary>
internal sealed class RemoteCommands(
    Topics topics,
    Action<string> warn,
    Func<AlarmCommand, Task<IReadOnlyList<AlarmRecord>>> act,
    Func<TripCommand, Task> actOnTrip
)
{
    public async Task ListenAsync(BrokerConnection connection, TimeSpan timeout, CancellationToken abort)
    {
        connection.Client.ApplicationMessageReceivedAsync += received => CarryOutAsync(received.ApplicationMessage);
        MqttTopicFilter filter = new()
        {
            Topic = topics.Commands,
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
            RetainAsPublished = connection.Client.Options.ProtocolVersion == MqttProtocolVersion.V500,
        };
        var answer = await connection
            .Client.SubscribeAsync(new MqttClientSubscribeOptions { TopicFilters = [filter] }, abort)
            .WaitAsync(timeout, abort);
        if (answer.Items.Any(item => item.ResultCode >= MqttClientSubscribeResultCode.UnspecifiedError))
            warn($"the broker does not let this gateway read {topics.Commands}, so it takes no commands");
    }

    private async Task CarryOutAsync(MqttApplicationMessage message)
    {
        try
        {
            if (message.Payload.IsEmpty)
                return;

            // It would be carried out again at every reconnection, on alarms that its sender never saw.
            if (message.Retain)
                throw new FormatException("it is retained");
            var json = message.Payload.Slice(0, Math.Min(message.Payload.Length, CommandReader.MaxBytes + 1)).ToArray();
            if (TripCommandReader.Read(json, "mqtt") is { } trip)
            {
                await actOnTrip(trip);
                return;
            }

            var command = CommandReader.Read(json, "mqtt");
            if ((await act(command)).Count == 0)
                warn($"ignored a command: {PlainText.Excerpt(command.Subject)} has no alarm to {command.ActionWord}");
        }
        catch (Exception error) when (error is FormatException or TimeoutException)
        {
            warn($"ignored a command: {error.Message}");
        }
    }
}
