using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Tags;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Llrp;

/// <summary>A fixed RFID reader on the network.</summary>
internal sealed record LlrpSource(
    TcpAddress Address,
    TagOptions Tags,
    IReadOnlyList<NamedInput> Inputs,
    TimeSpan KeepAlive,
    bool ChecksRegion
) : IDecodedSource
{
    public static SourceType Type { get; } =
        new("llrp", Read) { Transport = Transport.Tcp, Simulation = LlrpEmulator.Simulation };

    public string Place => $"{Address}";

    public static LlrpSource Read(ConfigReader config)
    {
        LlrpSource source = new(
            TcpAddress.Read(config, defaultPort: 5084),
            TagOptions.Read(config, maxAntenna: 64),
            config.List("inputs", entry => NamedInput.Read(entry, firstNumber: 1)),
            config.Duration("keep_alive", TimeSpan.FromSeconds(1)) ?? TimeSpan.FromSeconds(5),
            config.Flag("check_region") ?? true
        );
        if (source.KeepAlive > TimeSpan.FromHours(1))
            config.Error("keep_alive", "it may be 1h at most");
        if (source.Tags.Chip == SensorChip.MagnusS3)
        {
            config.Warn(
                "temperature_tags",
                "LLRP cannot ask for the 3 ms wait that Magnus tags need, "
                    + "so their temperatures depend on the reader; compare with a thermometer"
            );
        }
        return source;
    }

    public IDecoder CreateDecoder(ISignalSink sink, TimeZoneInfo zone) => new LlrpDecoder(Tags, Inputs, sink);

    public void Run(SourceContext context)
    {
        using var link = new TcpLink(Address, context);
        new Session(this, link, context).Run();
    }

    private sealed class Session
    {
        private const int MissedKeepalives = 3;
        private static readonly TimeSpan ReplyPatience = TimeSpan.FromSeconds(10);

        private readonly LlrpSource _source;
        private readonly SourceContext _context;
        private readonly LlrpDecoder _decoder;
        private readonly Conversation _reader;
        private uint _lastId;

        public Session(LlrpSource source, ILink link, SourceContext context)
        {
            _source = source;
            _context = context;
            _decoder = new(source.Tags, source.Inputs, context);
            _reader = new(link, _decoder, context);
        }

        public void Run()
        {
            if (!Await(() => _decoder.Greeting is not null, ReplyPatience))
                throw new IOException($"{_source.Place} sent no LLRP greeting; is this the reader's LLRP port?");
            // 1 and 2 tell of a connection that the reader opened, and of one that a client did.
            if (_decoder.Greeting is 1 or 2)
                throw new IOException($"the reader at {_source.Place} already has a client, and takes only one");
            if (_decoder.Greeting != 0)
                throw new IOException($"the reader at {_source.Place} refused the connection");
            try
            {
                SetUp();
                _context.Connected();
                var longestSilence = _source.KeepAlive * MissedKeepalives;
                while (_context.Now - _decoder.HeardAt < longestSilence)
                {
                    _reader.Listen(_decoder.HeardAt + longestSilence);
                    Attend();
                }

                throw new IOException($"the reader at {_source.Place} has missed {MissedKeepalives} keepalives");
            }
            finally
            {
                // A reader that is left alone goes on transmitting.
                _reader.TrySend(LlrpWire.Frame(Message.DeleteROSpec, ++_lastId, LlrpSpecs.EverySpec));
                _reader.TrySend(LlrpWire.Frame(Message.CloseConnection, ++_lastId));
            }
        }

        private void SetUp()
        {
            Require(Message.SetConfig, LlrpSpecs.Keepalives(_source.KeepAlive), "keepalives");

            // Some readers count having nothing to delete as a failure.
            Ask(Message.DeleteROSpec, LlrpSpecs.EverySpec);
            Ask(Message.DeleteAccessSpec, LlrpSpecs.EverySpec);
            if (_source.ChecksRegion)
                CheckRegion();
            if (_source.Inputs.Count > 0)
            {
                Require(Message.SetConfig, LlrpSpecs.GpiEvents(_source.Inputs), "its inputs");
                Require(Message.GetConfig, LlrpSpecs.GpiStates, "to tell its inputs' levels");
            }

            Require(
                Message.AddROSpec,
                LlrpSpecs.ROSpec([.. _source.Tags.Antennas.Keys], _source.Tags.Chip),
                "the ROSpec"
            );
            if (LlrpSpecs.Reads(_source.Tags.Chip) is [_, ..] reads)
            {
                Require(Message.AddAccessSpec, LlrpSpecs.AccessSpec(reads), "the AccessSpec");
                Require(Message.EnableAccessSpec, LlrpSpecs.OurSpec, "to enable the AccessSpec");
            }

            Require(Message.EnableROSpec, LlrpSpecs.OurSpec, "to enable the ROSpec");
            Require(Message.StartROSpec, LlrpSpecs.OurSpec, "to start the ROSpec");

            // An earlier client may have told it to hold its reports after a reconnection.
            _reader.Send(LlrpWire.Frame(Message.EnableEventsAndReports, ++_lastId));
        }

        private void CheckRegion()
        {
            Ask(Message.GetCapabilities, LlrpSpecs.RegulatoryCapabilities);
            if (_decoder.Region is (0, 0))
            {
                throw new IOException(
                    $"the reader at {_source.Place} has no radio region, so it is not started; "
                        + "set one on the reader itself"
                );
            }
            if (_decoder.Region is null)
                _context.Warn("the reader does not tell its radio region; make sure that it is set on the reader");
        }

        private void Require(Message type, byte[] body, string what)
        {
            var (code, text) = Ask(type, body);
            if (code != 0)
                throw new IOException($"the reader at {_source.Place} refused {what}: {text} (status {code})");
        }

        private (int Code, string Text) Ask(Message type, byte[] body)
        {
            _reader.Send(LlrpWire.Frame(type, ++_lastId, body));
            Await(() => _decoder.Status is not null, ReplyPatience);
            return _decoder.Status ?? throw new IOException($"the reader at {_source.Place} has stopped answering");
        }

        private bool Await(Func<bool> condition, TimeSpan patience) =>
            _reader.Await(
                () =>
                {
                    Attend();
                    return condition();
                },
                patience
            );

        private void Attend()
        {
            if (_decoder.IsClosing)
                throw new IOException($"the reader at {_source.Place} closed the connection");
            if (_decoder.OwedKeepalive is { } id)
                _reader.Send(LlrpWire.Frame(Message.KeepaliveAck, id));
        }
    }
}
