using System.Text;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Probing;

/// <summary>A file for a decoder: a recording, or else the bare bytes that a device sent.</summary>
internal sealed class Playback
{
    private readonly string _path;

    public Playback(string path)
    {
        if (!File.Exists(path))
            throw new InputException($"{path}: no such file");
        using var file = File.OpenRead(path);
        Span<byte> start = stackalloc byte[80];
        var text = Encoding.UTF8.GetString(start[..file.Read(start)]);
        var heading = text.Split('\n')[0].TrimEnd();
        _path = path;
        if (heading.StartsWith(Recording.Heading, StringComparison.Ordinal))
            Type = heading[Recording.Heading.Length..];
    }

    /// <summary>The type of source that was recorded; null for bare bytes.</summary>
    public string? Type { get; }

    public void Play(IDecodedSource source, TimeZoneInfo zone, bool showsBytes)
    {
        Instant now = default;
        var view = new ProbeView(() => now, showsBytes);
        using var file = File.OpenRead(_path);
        if (Type is null)
        {
            var decoder = source.CreateDecoder(view, zone);
            var buffer = new byte[4096];
            while (file.Read(buffer) is > 0 and var count)
            {
                view.Traffic(Recording.Received, buffer.AsSpan(0, count));
                decoder.Feed(buffer.AsSpan(0, count), now);
            }

            decoder.Idle(Instant.Never);
        }
        else if (Recording.Play(new StreamReader(file), () => source.CreateDecoder(view, zone), Overhear) is { } line)
        {
            throw new InputException(
                $"{_path}:{line}: expected seconds, then <, > or =, then bytes in hex, in 1 MB at most"
            );
        }

        view.Summarise();

        void Overhear(Instant at, char mark, byte[] bytes)
        {
            now = at;
            view.Traffic(mark, bytes);
        }
    }
}
