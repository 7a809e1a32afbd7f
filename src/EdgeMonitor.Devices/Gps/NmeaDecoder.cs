using System.Text;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Gps;

/// <summary>
/// Picks the sentences out of a stream, in fixed memory. What lies between them is passed over, since receivers mix in
/// binary messages and gpsd its own JSON.
/// </summary>
internal sealed class NmeaDecoder(ISignalSink sink) : IDecoder
{
    /// <summary>The standard allows 82, which precise receivers exceed.</summary>
    private const int MaxSentenceBytes = 256;

    /// <summary>More than any receiver says between two sentences.</summary>
    private const int MaxStrayBytes = 4096;

    private readonly byte[] _sentence = new byte[MaxSentenceBytes];

    // Null between sentences.
    private int? _length;
    private int _strayBytes;

    /// <summary>How many have passed their checksum.</summary>
    public long Sentences { get; private set; }

    public void Feed(ReadOnlySpan<byte> bytes, Instant now)
    {
        foreach (var next in bytes)
        {
            if (next == '$')
                _length = 0;
            else if (_length is not { } length)
                PassOver();
            else if (next is (byte)'\r' or (byte)'\n')
                End(length, now);
            else
                Append(next, length);
        }
    }

    private static string Excerpt(ReadOnlySpan<byte> sentence) =>
        PlainText.Excerpt($"${Encoding.ASCII.GetString(sentence)}");

    private void Append(byte next, int length)
    {
        var isText = next is >= (byte)' ' and <= (byte)'~';
        if (!isText || length == MaxSentenceBytes)
        {
            // A binary message may hold a $ by chance, but not the five letters that begin a sentence.
            const int AddressBytes = 5;
            if (length > AddressBytes)
                sink.Reject($"{Excerpt(_sentence.AsSpan(0, length))} is garbled or has no end");
            _length = null;
            return;
        }

        _sentence[length] = next;
        _length = length + 1;
    }

    private void PassOver()
    {
        if (++_strayBytes < MaxStrayBytes)
            return;
        _strayBytes = 0;
        sink.Reject($"{MaxStrayBytes} bytes held no NMEA sentence; is the baud rate right, and NMEA switched on?");
    }

    private void End(int length, Instant now)
    {
        _length = null;
        var sentence = _sentence.AsSpan(0, length);
        if (Nmea.Fields(sentence) is not { } fields)
        {
            sink.Reject($"{Excerpt(sentence)} fails its checksum");
            return;
        }

        Sentences++;
        _strayBytes = 0;
        if (!Nmea.IsRmc(fields))
            return;
        if (!Nmea.ClaimsFix(fields))
            sink.Emit(Signal.Located(now, fix: null));
        else if (Nmea.ReadFix(fields) is { } fix)
            sink.Emit(Signal.Located(now, fix));
        else
            sink.Reject($"{Excerpt(sentence)} has no usable place, date or time");
    }
}
