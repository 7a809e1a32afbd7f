using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Devices.Serial;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Gps;

/// <summary>A satellite receiver that speaks NMEA 0183, on a serial port or behind gpsd.</summary>
internal abstract record GpsSource : IDecodedSource
{
    private const int GpsdPort = 2947;

    /// <summary>A receiver speaks every second, with or without a fix.</summary>
    private static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(15);

    public static SourceType Type { get; } =
        new("gps", Read)
        {
            Transport = Transport.Serial,
            Simulation = GpsEmulator.Simulation,
            Recognize = Recognize,
            AddProbeDefaults = TakeHostForGpsd,
        };

    public abstract string Place { get; }

    /// <summary>What to check when no sentence comes.</summary>
    protected abstract string Advice { get; }

    public IEnumerable<string> AllNames => [];

    public IDecoder CreateDecoder(ISignalSink sink, TimeZoneInfo zone) => new NmeaDecoder(sink);

    public void Run(SourceContext context)
    {
        using var link = Open(context);
        var decoder = new NmeaDecoder(context);
        var buffer = new byte[4096];
        var heardAt = context.Now;
        while (context.Now - heardAt < SilentAfter)
        {
            var count = link.Read(buffer, TimeSpan.FromSeconds(1));
            var before = decoder.Sentences;
            decoder.Feed(buffer.AsSpan(0, count), context.Now);
            if (decoder.Sentences == before)
                continue;

            // Not before now, since gpsd answers whether or not it has a receiver.
            context.Connected();
            heardAt = context.Now;
        }

        throw new IOException($"{Place} has sent no NMEA sentence for {Words.Duration(SilentAfter)}; {Advice}");
    }

    protected abstract ILink Open(SourceContext context);

    private static GpsSource Read(ConfigReader config)
    {
        if (config.Has("host"))
            return new BehindGpsd(TcpAddress.Read(config, GpsdPort));
        return new OnSerialPort(SerialOptions.Read(config, defaultBaud: 9600));
    }

    private static Resemblance Recognize(byte[] bytes)
    {
        foreach (var line in bytes.AsSpan().SplitAny("\r\n"u8))
        {
            if (bytes[line] is [(byte)'$', .. var sentence] && Nmea.Fields(sentence) is not null)
                return Resemblance.Strong;
        }

        return Resemblance.None;
    }

    /// <summary>Lets <c>probe</c> take HOST[:PORT] where it expects a serial port.</summary>
    private static void TakeHostForGpsd(Dictionary<string, string> keys)
    {
        var place = keys["port"].Trim('"');
        if (keys.ContainsKey("host") || place.Contains('/'))
            return;
        if (!Uri.TryCreate($"tcp://{place}", UriKind.Absolute, out var url))
            return;
        keys["host"] = $"\"{url.IdnHost}\"";
        keys.Remove("port");
        if (url.Port > 0)
            keys["port"] = $"{url.Port}";
    }

    private sealed record OnSerialPort(SerialOptions Serial) : GpsSource
    {
        public override string Place => Serial.Port;

        protected override string Advice => "is the baud rate right?";

        protected override ILink Open(SourceContext context) => new SerialLink(Serial, context);
    }

    private sealed record BehindGpsd(TcpAddress Address) : GpsSource
    {
        public override string Place => $"{Address}";

        protected override string Advice => "does gpsd have a receiver?";

        protected override ILink Open(SourceContext context)
        {
            var link = new TcpLink(Address, context);
            try
            {
                // gpsd then passes sentences on, and makes them up for a receiver that speaks a binary protocol.
                link.Write("?WATCH={\"enable\":true,\"nmea\":true};\n"u8);
                return link;
            }
            catch
            {
                link.Dispose();
                throw;
            }
        }
    }
}
