using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>
/// A reply does not say which registers it holds, so only the one to the pending request is believed.
/// </summary>
internal sealed class ModbusDecoder : IDecoder
{
    private static readonly TimeSpan TcpPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RtuPatience = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<ModbusRequest, ModbusPoll> _polls;
    private readonly Dictionary<string, Signal> _levels = [];
    private readonly ISignalSink _sink;
    private readonly FrameCutter _cutter;
    private readonly bool _isTcp;
    private byte[] _sent = [];
    private ModbusPoll? _pending;

    public ModbusDecoder(IEnumerable<ModbusPoll> polls, bool isTcp, ISignalSink sink)
    {
        _polls = polls.ToDictionary(poll => poll.Request);
        _isTcp = isTcp;
        _sink = sink;
        if (isTcp)
            _cutter = new(ModbusFrames.MaxFrameBytes, MeasureTcp, Handle, sink.Reject) { Patience = TcpPatience };
        else
            _cutter = new(ModbusFrames.MaxFrameBytes, MeasureRtu, Handle, sink.Reject) { Patience = RtuPatience };
    }

    /// <summary>0 once the pending request has its data, or the code of an exception; null until then.</summary>
    public int? Outcome { get; private set; }

    /// <summary>Whether an exception is a gateway's word that the device behind it is absent.</summary>
    public static bool IsAbsence(int exception) => exception is 0x0A or 0x0B;

    public void Sent(ReadOnlySpan<byte> request, Instant now)
    {
        // On a serial line, what is left over belongs to an earlier request.
        _pending = null;
        if (!_isTcp)
            _cutter.Finish();
        _sent = request.ToArray();
        Outcome = null;
        if (request.Length == (_isTcp ? ModbusFrames.TcpRequestBytes : ModbusFrames.RtuRequestBytes))
        {
            _pending = _polls.GetValueOrDefault(ModbusRequest.Parse(ModbusFrames.Unwrap(_isTcp, request)));
        }
    }

    public void Feed(ReadOnlySpan<byte> bytes, Instant now) => _cutter.Feed(bytes, now);

    public void Idle(Instant now) => _cutter.Idle(now);

    private static int MeasureTcp(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < ModbusFrames.TcpHeaderBytes + ModbusFrames.ReplyHeadBytes)
            return FrameCutter.NeedMore;
        var length = ModbusFrames.ReplyLength(bytes[ModbusFrames.TcpHeaderBytes..]);
        if (bytes.U32(2) != length)
            return FrameCutter.NoFrame;
        if (bytes.Length < ModbusFrames.TcpHeaderBytes + length)
            return FrameCutter.NeedMore;
        return ModbusFrames.TcpHeaderBytes + length;
    }

    private static string Describe(int exception) =>
        exception switch
        {
            1 => "it does not know that function",
            2 => "it has no such register or input",
            3 => "it does not take that count",
            4 => "it has failed",
            6 => "it is busy",
            _ => $"exception {exception}",
        };

    private int MeasureRtu(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < ModbusFrames.ReplyHeadBytes)
            return FrameCutter.NeedMore;

        // Some RS-485 adapters hear what they send.
        if (_sent.Length > 0 && bytes.StartsWith(_sent))
            return _sent.Length;
        var length = ModbusFrames.ReplyLength(bytes);
        var isExpected =
            _pending?.Request is { } asked
            && bytes[0] == asked.Address
            && (length == ModbusFrames.ReplyHeadBytes || length == ModbusFrames.ReplyHeadBytes + asked.ReplyDataBytes);
        var measured = FrameCutter.NoFrame;
        if (isExpected)
            measured = ModbusFrames.MeasureRtu(bytes, length + ModbusFrames.CrcBytes);
        if (measured == FrameCutter.NoFrame && _sent.AsSpan().StartsWith(bytes))
            return FrameCutter.NeedMore;
        return measured;
    }

    private void Handle(ReadOnlySpan<byte> frame, Instant now)
    {
        if (!_isTcp && frame.SequenceEqual(_sent))
            return;
        var message = ModbusFrames.Unwrap(_isTcp, frame);
        if (
            _pending is not { Request: var asked } poll
            || (_isTcp && !frame.StartsWith(_sent.AsSpan(0, 2)))
            || (message[1] & ~ModbusFrames.ExceptionFlag) != asked.Function
        )
        {
            _sink.Reject($"address {message[0]} answered too late, or unasked; try a longer timeout");
            return;
        }

        _pending = null;
        if (message[1] != asked.Function)
        {
            var exception = message[2];
            Outcome = exception;
            if (!IsAbsence(exception))
                Reject(asked, Describe(exception));
            return;
        }

        Outcome = 0;
        if (message[2] == asked.ReplyDataBytes)
            Decode(poll, message[ModbusFrames.ReplyHeadBytes..], now);
        else
            Reject(asked, "its reply has the wrong length");
    }

    private void Reject(ModbusRequest asked, string reason) =>
        _sink.Reject($"address {asked.Address}, asked for {asked.First} with function {asked.Function}: {reason}");

    private void Decode(ModbusPoll poll, ReadOnlySpan<byte> data, Instant now)
    {
        foreach (var probe in poll.Probes)
            probe.Decode(data, _sink, now);
        foreach (var input in poll.Inputs)
        {
            var bit = input.Number - poll.Request.First;
            var isHigh = (data[bit / 8] & (1 << (bit % 8))) != 0;
            var edge = input.Edge(isHigh, now);
            if (!_levels.TryGetValue(input.Name, out var last) || last.IsOn != edge.IsOn)
                _sink.Emit(_levels[input.Name] = edge);
        }
    }
}
