using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Serial;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Tags;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.M100;

/// <summary>
/// A UHF reader module of the M100 family, such as the R200 or the YRM100. With no framing given, both are tried.
/// </summary>
internal sealed record M100Source(SerialOptions Serial, Framing? Framing, byte Region, double PowerDbm, TagOptions Tags)
    : IDecodedSource
{
    public static SourceType Type { get; } =
        new("m100", Read)
        {
            Transport = Transport.Serial,
            Simulation = M100Emulator.Simulation,
            Recognize = bytes => FrameCutter.Recognize(bytes, M100Frames.MaxFrameBytes, M100Frames.Measure),
            AddPlaybackDefaults = keys => keys.TryAdd("region", "eu"),
        };

    public string Place => Serial.Port;

    public static M100Source Read(ConfigReader config)
    {
        M100Source source = new(
            SerialOptions.Read(config, defaultBaud: 115_200),
            config.Choice("framing", "auto", "m100", "r200") switch
            {
                "m100" => M100.Framing.M100,
                "r200" => M100.Framing.R200,
                _ => null,
            },
            TagOptions.ReadRegion(config, ("eu", 3), ("us", 2), ("china-900", 1), ("china-800", 4), ("korea", 6)),
            config.Number("power_dbm", 0, 30) ?? 20,
            TagOptions.Read(config, maxAntenna: 1)
        );
        if (source.Tags.Chip == SensorChip.MagnusS3)
        {
            config.Warn(
                "temperature_tags",
                "Magnus tags are unconfirmed on these modules, which send one Select and cannot wait after it; "
                    + "compare with a thermometer"
            );
        }
        return source;
    }

    public IDecoder CreateDecoder(ISignalSink sink, TimeZoneInfo zone) => new M100Decoder(Tags, sink);

    public void Run(SourceContext context)
    {
        using var link = new SerialLink(Serial, context);
        new Session(this, link, context).Run();
    }

    private sealed class Session
    {
        private const int MeasurementAttempts = 4;

        private static readonly TimeSpan ReplyPatience = TimeSpan.FromSeconds(1);
        private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(1);
        private static readonly TimeSpan ShortestSearch = TimeSpan.FromSeconds(1);

        // An inventory ends after its count of rounds, so it is started afresh well before.
        private static readonly TimeSpan LongestSearch = TimeSpan.FromSeconds(30);

        private readonly M100Source _source;
        private readonly SourceContext _context;
        private readonly M100Decoder _decoder;
        private readonly Conversation _module;
        private M100Frames _frames;

        public Session(M100Source source, ILink link, SourceContext context)
        {
            _source = source;
            _context = context;
            _decoder = new(source.Tags, context);
            _module = new(link, _decoder, context);
        }

        public void Run()
        {
            Greet();
            try
            {
                for (var needsSetUp = true; ; )
                {
                    if (needsSetUp)
                    {
                        Require(_frames.Region(_source.Region), "the region");
                        Require(_frames.Power(_source.PowerDbm), "the power");
                        _context.Connected();
                    }

                    var due = Search();

                    // A module that went quiet may have lost its power, and its region with it.
                    needsSetUp = _context.Now - _decoder.HeardAt >= LongestSilence;
                    Require(_frames.Stop, "the command to stop", mayFail: true);
                    if (!needsSetUp)
                        due.ForEach(Measure);
                }
            }
            finally
            {
                _module.TrySend(_frames.Stop);
            }
        }

        private void Greet()
        {
            // Twice over, since a sleeping module loses the byte that wakes it.
            Framing[] framings = [M100.Framing.M100, M100.Framing.R200, M100.Framing.M100, M100.Framing.R200];
            foreach (var framing in framings)
            {
                _frames = new(_source.Framing ?? framing);
                if (Ask(_frames.Stop, ReplyPatience / 2) is null)
                    continue;
                Ask(_frames.Version, ReplyPatience);
                return;
            }

            throw new IOException(
                $"no M100 or R200 module answers on {_source.Place} at {_source.Serial.Baud} baud; "
                    + "check its power, wiring and baud rate"
            );
        }

        /// <summary>Runs an inventory until it has to be reissued, or until some tags are due to be measured.</summary>
        private List<Tag> Search()
        {
            _module.Send(_frames.Inventory(ushort.MaxValue));
            for (var end = _context.Now + LongestSearch; _context.Now < end; )
            {
                _module.Await(() => false, ShortestSearch);
                if (_context.Now - _decoder.HeardAt >= LongestSilence)
                    break;
                if (_source.Tags.Chip != SensorChip.None && _decoder.Tags.TakeDue(_context.Now) is [_, ..] due)
                    return due;
            }

            return [];
        }

        private void Measure(Tag tag)
        {
            if (_source.Tags.Chip != SensorChip.MagnusS3)
                ReadAfter(_frames.Select(tag.Epc), Em4325.SensorData);
            else if (tag.Calibration is null)
                ReadAfter(_frames.Select(tag.Epc), Magnus.Calibration);
            if (tag.Calibration is null)
                return;

            // The only Select goes to starting the measurement, so any tag may answer; the reply says which did.
            var askedAt = _context.Now;
            for (var attempt = 0; attempt < MeasurementAttempts && tag.HeardAt < askedAt; attempt++)
                ReadAfter(_frames.SelectMagnusTemperature, Magnus.Codes);
        }

        private void ReadAfter(byte[] select, TagWords where)
        {
            Require(select, "a Select");
            Require(_frames.Read(where), "a read", mayFail: true);
        }

        private void Require(byte[] request, string what, bool mayFail = false)
        {
            var outcome = Ask(request, ReplyPatience)
                ?? Ask(request, ReplyPatience)
                ?? throw new IOException($"the module on {_source.Place} has stopped answering");
            if (outcome != 0 && !mayFail)
                throw new IOException($"the module on {_source.Place} refused {what} (error {outcome:X2})");
        }

        private int? Ask(byte[] request, TimeSpan patience)
        {
            _module.Send(request);
            _module.Await(() => _decoder.Outcome is not null, patience);
            return _decoder.Outcome;
        }
    }
}
