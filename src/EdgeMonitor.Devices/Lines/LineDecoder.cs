using System.Buffers;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Lines;

/// <summary>Cuts a stream of bytes into lines, in fixed memory, and has each one parsed.</summary>
internal sealed class LineDecoder(ISignalSink sink, TimeZoneInfo zone, LineLayout? layout = null) : IDecoder
{
    public const int MaxLineBytes = 1024;

    private static readonly TimeSpan HalfLinePatience = TimeSpan.FromSeconds(1);

    private readonly LineParser _parser = new(sink, zone, layout ?? LineLayout.Standard);
    private readonly SearchValues<byte> _ends = EndsOf(layout);
    private readonly byte[] _line = new byte[MaxLineBytes];
    private int _length;
    private bool _isSkipping;
    private Instant _fedAt;

    public void SkipToNextLine()
    {
        _isSkipping = true;
        _length = 0;
    }

    public void Feed(ReadOnlySpan<byte> bytes, Instant now)
    {
        _fedAt = now;
        while (bytes.IndexOfAny(_ends) is var end and >= 0)
        {
            _parser.Parse(LineEndingWith(bytes[..end]), now);
            _length = 0;
            _isSkipping = false;
            bytes = bytes[(end + 1)..];
        }

        Append(bytes);
    }

    /// <summary>Gives up on half a line once the port has been quiet, so that it cannot spoil the next one.</summary>
    public void Idle(Instant now)
    {
        if (now - _fedAt < HalfLinePatience)
            return;
        if (_length > 0)
            sink.Reject($"{LineParser.Excerpt(_line.AsSpan(0, _length))} has no line end");
        _length = 0;
        _isSkipping = false;
    }

    /// <summary>Scanners and tag readers put STX before a code and ETX after it, often with no line end.</summary>
    private static SearchValues<byte> EndsOf(LineLayout? layout)
    {
        if (layout is { Formats.Count: > 0 })
            return SearchValues.Create("\n\r\u0002\u0003"u8);
        return SearchValues.Create("\n\r"u8);
    }

    // A line that came in one piece is parsed where it lies.
    private ReadOnlySpan<byte> LineEndingWith(ReadOnlySpan<byte> end)
    {
        if (_length == 0 && !_isSkipping && end.Length <= MaxLineBytes)
            return end;
        Append(end);
        return _line.AsSpan(0, _length);
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (_isSkipping)
            return;
        if (bytes.TryCopyTo(_line.AsSpan(_length)))
        {
            _length += bytes.Length;
            return;
        }

        sink.Reject($"a line is longer than {MaxLineBytes} bytes; is the baud rate right?");
        SkipToNextLine();
    }
}
