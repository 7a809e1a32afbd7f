using System.Text.Json.Nodes;
using EdgeMonitor.Detection;
using EdgeMonitor.Devices.Mqtt;
using EdgeMonitor.Records.Events;
using EdgeMonitor.Records.Storage;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace EdgeMonitor.Uplink;

/// <summary>Sends the outbox over a connection, many messages at a time. An event leaves the outbox only on its acknowledgement.</summary>
internal sealed class Delivery : IDisposable
{
    private const int MaxInFlight = 64, MaxAnnounced = 50_000;
    private static readonly TimeSpan RefusalPause = TimeSpan.FromMilliseconds(250), RetryInterval = TimeSpan.FromHours(1), FinishPatience = TimeSpan.FromSeconds(1);

    private readonly UplinkOptions _options;
    private readonly Topics _topics;
    private readonly Action<string> _warn;
    private readonly Func<JsonObject> _status;
    private readonly Outbox _outbox;
    private readonly Refusals _refusals = new();
    private readonly Queue<(Parcel Parcel, Task<MqttClientPublishResult> Answer)> _inFlight = [];

    // The retained topics among the telemetry that this connection has already sent.
    private readonly HashSet<string> _announced = [];
    private TaskCompletionSource _wake = new();
    private IReadOnlyList<MqttApplicationMessage>? _telemetry;

    // In milliseconds of the monotonic clock.
    private long _statusDueAt, _retryDueAt, _finishBy = long.MaxValue;
    private long _skippedTelemetry;
    private bool _isStatusTaken = true;

    public Delivery(UplinkOptions options, Topics topics, Journal journal, Action<string> warn, Func<JsonObject> status) =>
        (_options, _topics, _warn, _status, _outbox) = (options, topics, warn, status, new(journal, Wake));

    public long SkippedTelemetry => Volatile.Read(ref _skippedTelemetry);

    private static long Now => Environment.TickCount64;

    public static byte[] Offline(string reason) => Json.ToBytes(new JsonObject { ["state"] = "offline", ["reason"] = reason });

    public void RefreshStatus() => Schedule(ref _statusDueAt, 0);

    public void RetrySetAside() => Schedule(ref _retryDueAt, 0);

    /// <summary>Asks <see cref="RunAsync"/> to return once the outbox is empty, or soon in any case.</summary>
    public void Finish() => Schedule(ref _finishBy, Now + (long)FinishPatience.TotalMilliseconds);

    /// <summary>Only the latest round of telemetry is held.</summary>
    public void Offer(IReadOnlyList<MqttApplicationMessage> telemetry, bool isConnected)
    {
        if (telemetry.Count == 0)
            return;
        var skipped = isConnected ? Interlocked.Exchange(ref _telemetry, telemetry) : telemetry;
        Interlocked.Add(ref _skippedTelemetry, skipped?.Count(message => !message.Retain) ?? 0);
        Wake();
    }

    /// <summary>Throws <see cref="IOException"/> when the connection is of no more use.</summary>
    public async Task RunAsync(BrokerConnection connection, CancellationToken abort)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(abort);
        await using var wakeOnAbort = abort.Register(Wake);
        _ = connection.Lost.ContinueWith(_ => Wake(), TaskScheduler.Default);
        try
        {
            _statusDueAt = 0;
            _announced.Clear();
            Rewind();
            _outbox.ResendActiveAlarms();
            await SendUntilFinishedAsync(connection, ended.Token);
            await AnswerAsync(connection, connection.Client.PublishAsync(Message(_topics.Status, Offline("stopped"), isRetained: true), ended.Token));
        }
        finally
        {
            await ended.CancelAsync();
        }
    }

    public void Dispose() => _outbox.Dispose();

    private static MqttApplicationMessage Message(string topic, byte[] payload, bool isRetained) =>
        new() { Topic = topic, PayloadSegment = payload, Retain = isRetained, QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce };

    private async Task SendUntilFinishedAsync(BrokerConnection connection, CancellationToken ended)
    {
        while (Now < Volatile.Read(ref _finishBy))
        {
            var wake = _wake = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Interlocked.MemoryBarrier();
            ended.ThrowIfCancellationRequested();

            // The status doubles as a test of the link: pings go only while nothing is being sent.
            var isStatusDue = Now >= Volatile.Read(ref _statusDueAt);
            if (isStatusDue && _inFlight.Count == 0)
            {
                await SendStatusAsync(connection, ended);
                continue;
            }

            if (!isStatusDue)
                FillWindow(connection, ended);
            if (_inFlight.Count > 0)
                await SettleOldestAsync(connection, ended);
            else if (connection.Lost.IsCompleted)
                throw new IOException(await connection.Lost);
            else if (Interlocked.Exchange(ref _telemetry, null) is { } telemetry)
                await SendTelemetryAsync(connection, telemetry, ended);
            else if (_finishBy != long.MaxValue)
                return;
            else
                await wake.Task.WaitAsync(TimeSpan.FromMilliseconds(Math.Clamp(_statusDueAt - Now, 0, int.MaxValue)), CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task SendStatusAsync(BrokerConnection connection, CancellationToken ended)
    {
        _statusDueAt = Now + (long)_options.StatusEvery.TotalMilliseconds;
        var answer = await AnswerAsync(connection, connection.Client.PublishAsync(Message(_topics.Status, Json.ToBytes(_status()), isRetained: true), ended));
        if (_isStatusTaken && !answer.IsSuccess)
            _warn($"the broker refuses {_topics.Status} ({answer.ReasonCode}); check its access rules");
        _isStatusTaken = answer.IsSuccess;
    }

    private async Task SendTelemetryAsync(BrokerConnection connection, IReadOnlyList<MqttApplicationMessage> telemetry, CancellationToken ended)
    {
        if (_announced.Count > MaxAnnounced)
            _announced.Clear();
        foreach (var message in telemetry.Where(message => !message.Retain || _announced.Add(message.Topic)))
        {
            await AnswerAsync(connection, connection.Client.PublishAsync(message, ended));

            // An event does not wait behind a thousand summaries.
            if (_wake.Task.IsCompleted)
            {
                _wake = new(TaskCreationOptions.RunContinuationsAsynchronously);
                FillWindow(connection, ended);
            }
        }
    }

    private void FillWindow(BrokerConnection connection, CancellationToken ended)
    {
        if (Now >= Volatile.Read(ref _retryDueAt))
        {
            _retryDueAt = Now + (long)RetryInterval.TotalMilliseconds;
            _refusals.BarredAlarms.Clear();
            _outbox.RetrySetAside();
        }

        // Taking parcels can add one more for each, so half the broker's allowance is used.
        var window = _refusals.IsSendingAlone ? 1 : Math.Clamp((connection.Terms.ReceiveMaximum ?? ushort.MaxValue) / 2, 1, MaxInFlight);
        var isV5 = connection.Client.Options.ProtocolVersion == MqttProtocolVersion.V500;
        while (_inFlight.Count <= window / 2 && _outbox.Take(window - _inFlight.Count) is [_, ..] parcels)
        {
            foreach (var parcel in parcels.Where(parcel => parcel is EventParcel || !_refusals.BarredAlarms.Contains((parcel.Kind, parcel.Subject))))
            {
                var message = Message(TopicOf(parcel), parcel.Payload, isRetained: parcel is AlarmParcel);
                message.ContentType = isV5 && parcel.Payload.Length > 0 ? CloudEvent.ContentType : null;
                _inFlight.Enqueue((parcel, PublishAsync(connection.Client, message, ended)));
            }
        }
    }

    /// <summary>The library throws at once when it is disconnected; this makes that the message's answer, so none is skipped.</summary>
    private static async Task<MqttClientPublishResult> PublishAsync(IMqttClient client, MqttApplicationMessage message, CancellationToken ended) => await client.PublishAsync(message, ended);

    private async Task SettleOldestAsync(BrokerConnection connection, CancellationToken ended)
    {
        var (parcel, pending) = _inFlight.Peek();
        MqttClientPublishResult answer;
        try
        {
            answer = await AnswerAsync(connection, pending);
        }
        catch (IOException error) when (!ended.IsCancellationRequested)
        {
            // Some brokers refuse by hanging up.
            Strike(parcel, error.Message);
            throw;
        }

        if (answer.IsSuccess)
        {
            _inFlight.Dequeue();
            _outbox.Acknowledge(parcel);
            _refusals.Acquit(parcel);
            return;
        }

        Strike(parcel, answer.ReasonCode.ToString());
        await AnswerAsync(connection, Task.WhenAll(_inFlight.Select(sent => sent.Answer)));
        Rewind();
        await Task.Delay(_isStatusTaken ? RefusalPause : _options.Broker.Timeout, ended);
    }

    private void Strike(Parcel parcel, string reason)
    {
        // A broker that refuses even the status refuses everything, and then the queue has to wait.
        if (parcel is EventParcel { IsRetry: true } || !_isStatusTaken || !_refusals.Strike(parcel) || !_outbox.TrySetAside(parcel))
            return;
        _refusals.Forget();
        _inFlight.Dequeue();
        if (parcel is AlarmParcel)
            _refusals.BarredAlarms.Add((parcel.Kind, parcel.Subject));
        _warn($"the broker keeps refusing a message on {TopicOf(parcel)} ({reason}); it is set aside, and tried again every hour and on a reload");
    }

    private void Rewind()
    {
        _outbox.Rewind(_inFlight.Select(sent => sent.Parcel));
        _inFlight.Clear();
    }

    /// <summary>The library would wait for an acknowledgement for ever.</summary>
    private async Task<T> AnswerAsync<T>(BrokerConnection connection, Task<T> pending)
    {
        try
        {
            return await pending.WaitAsync(_options.Broker.Timeout);
        }
        catch (TimeoutException)
        {
            throw new IOException($"no acknowledgement within {Words.Duration(_options.Broker.Timeout)}");
        }
        catch (Exception error)
        {
            throw new IOException(connection.Lost.IsCompleted ? await connection.Lost : "the connection was lost", error);
        }
    }

    private string TopicOf(Parcel parcel) => parcel is AlarmParcel ? _topics.Alarm(parcel.Kind, parcel.Subject) : _topics.Event(parcel.Kind, parcel.Subject);

    private void Schedule(ref long dueAt, long at)
    {
        Volatile.Write(ref dueAt, at);
        Wake();
    }

    private void Wake() => Volatile.Read(ref _wake).TrySetResult();
}
