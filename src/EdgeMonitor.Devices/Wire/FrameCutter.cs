using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Wire;

/// <summary>
/// Cuts a stream into frames in fixed memory. Where no sound frame starts, it drops one byte and looks again.
/// </summary>
/// <param name="measure">
/// The length of the sound frame at the start of some bytes, or <see cref="NeedMore"/>, or <see cref="NoFrame"/>.
/// </param>
/// <param name="reject">Told of each stretch of noise.</param>
internal sealed class FrameCutter(
    int maxFrameBytes,
    Func<ReadOnlySpan<byte>, int> measure,
    Action<ReadOnlySpan<byte>, Instant> handle,
    Action<string>? reject = null
)
{
    public const int NeedMore = 0;
    public const int NoFrame = -1;

    private const int NoiseBytesPerRejection = 256;

    private readonly byte[] _held = new byte[maxFrameBytes];
    private int _length;
    private int _noiseBytes;
    private Instant _fedAt;

    /// <summary>
    /// How long the rest of a frame is waited for. A false start would otherwise hold up the frames behind it.
    /// </summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>Whether most of some bytes are sound frames.</summary>
    public static Resemblance Recognize(byte[] bytes, int maxFrameBytes, Func<ReadOnlySpan<byte>, int> measure)
    {
        var framed = 0;
        var cutter = new FrameCutter(maxFrameBytes, measure, (frame, _) => framed += frame.Length);
        cutter.Feed(bytes, default);
        cutter.Finish();
        if (framed > bytes.Length / 2)
            return Resemblance.Strong;
        return Resemblance.None;
    }

    public void Feed(ReadOnlySpan<byte> bytes, Instant now)
    {
        _fedAt = now;
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, _held.Length - _length);
            bytes[..count].CopyTo(_held.AsSpan(_length));
            _length += count;
            bytes = bytes[count..];
            Cut(expectsMore: true);
        }
    }

    public void Idle(Instant now)
    {
        if (now - _fedAt >= Patience)
            Finish();
    }

    /// <summary>Gives up on an unfinished frame, and takes the whole ones behind it.</summary>
    public void Finish() => Cut(expectsMore: false);

    private void Cut(bool expectsMore)
    {
        var rest = _held.AsSpan(0, _length);
        while (!rest.IsEmpty)
        {
            var length = measure(rest);
            if (length == NeedMore && expectsMore && rest.Length < _held.Length)
                break;
            if (length > 0)
            {
                handle(rest[..length], _fedAt);
                _noiseBytes = 0;
                rest = rest[length..];
            }
            else
            {
                CountNoiseByte();
                rest = rest[1..];
            }
        }

        rest.CopyTo(_held);
        _length = rest.Length;
    }

    private void CountNoiseByte()
    {
        if (_noiseBytes == 0)
            reject?.Invoke("bytes that are no sound frame of this protocol");
        _noiseBytes = (_noiseBytes + 1) % NoiseBytesPerRejection;
    }
}
