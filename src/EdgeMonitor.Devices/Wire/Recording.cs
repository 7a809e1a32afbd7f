using System.Globalization;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Wire;

/// <summary>A source's traffic as text: a heading, then lines of seconds, a mark and bytes in hex.</summary>
internal static class Recording
{
    public const string Heading = "# edgemonitor recording of ";
    public const char Opened = '=';
    public const char Sent = '>';
    public const char Received = '<';
    public const int MaxLineLength = 1 << 20;

    public static string Line(Instant at, char mark, ReadOnlySpan<byte> bytes) =>
        $"{at.Seconds:0.0000} {mark} {Convert.ToHexString(bytes)}".TrimEnd();

    /// <summary>
    /// Gives each connection's traffic to a decoder of its own. Returns the number of the first line that is malformed,
    /// or null.
    /// </summary>
    /// <param name="overhear">Told of each line before the decoder is.</param>
    public static long? Play(TextReader recording, Func<IDecoder> createDecoder, Action<Instant, char, byte[]> overhear)
    {
        var decoder = createDecoder();
        var lines = new BoundedLines(recording, MaxLineLength);
        for (var number = 1L; lines.Read() is { } line; number++)
        {
            if (line.Length > MaxLineLength)
                return number;
            if (line.Trim() is "" or ['#', ..])
                continue;
            if (Parse(line.TrimEnd()) is not var (at, mark, bytes))
                return number;
            overhear(at, mark, bytes);
            if (mark == Opened)
            {
                decoder.Idle(Instant.Never);
                decoder = createDecoder();
                continue;
            }

            decoder.Idle(at);
            if (mark == Sent)
                decoder.Sent(bytes, at);
            else
                decoder.Feed(bytes, at);
        }

        decoder.Idle(Instant.Never);
        return null;
    }

    private static (Instant, char, byte[])? Parse(string line)
    {
        if (
            line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            is not [var time, [Opened or Sent or Received] mark, .. var groups]
        )
        {
            return null;
        }
        var hex = string.Concat(groups);
        if (
            double.TryParse(time, CultureInfo.InvariantCulture, out var seconds)
            && seconds is >= 0 and < 1e9
            && hex.Length % 2 == 0
            && hex.All(char.IsAsciiHexDigit)
        )
        {
            return (Instant.FromSeconds(seconds), mark[0], Convert.FromHexString(hex));
        }
        return null;
    }
}
