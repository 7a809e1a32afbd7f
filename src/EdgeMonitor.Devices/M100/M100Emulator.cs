using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Emulation;
using EdgeMonitor.Devices.Tags;
using EdgeMonitor.Devices.Wire;
using static EdgeMonitor.Devices.M100.M100Frames;

namespace EdgeMonitor.Devices.M100;

internal sealed class M100Emulator : Emulator
{
    private const sbyte RssiDbm = -55;

    private readonly Scene _scene;
    private readonly M100Frames _frames;
    private readonly FrameCutter _cutter;
    private byte[] _selected = [];
    private int _roundsLeft;
    private int _turn;

    public M100Emulator(Scene scene, Framing framing)
    {
        _scene = scene;
        _frames = new(framing);
        _cutter = new(MaxFrameBytes, Measure, Answer);
    }

    public static Simulation Simulation { get; } =
        Simulation.OnTerminal("port: PLACE\nregion: eu\ntemperature_tags: em4325", scene => new M100Emulator(
            scene,
            Framing.M100
        ));

    /// <summary>Cuts an inventory short.</summary>
    public int MaxRounds { get; init; } = ushort.MaxValue;

    /// <summary>Only the Select that starts a Magnus chip's measurement has an empty mask.</summary>
    private bool IsMeasuring => _selected.Length == 0;

    public override void Hear(ReadOnlySpan<byte> bytes, Instant now) => _cutter.Feed(bytes, now);

    public override void Tick(Instant now)
    {
        _cutter.Idle(now);
        if (_roundsLeft == 0)
            return;
        _roundsLeft--;
        foreach (var tag in TagEmulator.InView(now))
        {
            byte[] report = [unchecked((byte)RssiDbm), .. tag.PcAndEpc, .. Bytes.Of16(Crc.Gen2(tag.PcAndEpc))];
            Say(_frames.Frame(Notification, SingleInventory, report));
        }
    }

    private void Answer(ReadOnlySpan<byte> frame, Instant now)
    {
        if (frame[0] != (byte)_frames.Framing)
            return;
        var parameters = Parameters(frame);
        switch (frame[2])
        {
            case GetVersion:
                Say(_frames.Frame(Response, GetVersion, "\0M100 emulator"u8));
                return;
            case MultiInventory when parameters.Length == 3:
                _roundsLeft = Math.Min(parameters.U16(1), MaxRounds);
                return;
            case ReadMemory when parameters.Length == ReadRequestBytes:
                Say(Read(WordsAsked(parameters), now));
                return;
            case StopInventory:
                _roundsLeft = 0;
                break;
            case SetSelect when parameters.Length >= 7:
                _selected = parameters[7..].ToArray();
                break;
            case not (SetRegion or SetPower):
                Say(_frames.Frame(Response, Error, BadCommand));
                return;
        }

        Say(_frames.Frame(Response, frame[2], 0));
    }

    private bool IsSelected(TagEmulator tag)
    {
        if (IsMeasuring)
            return tag.Chip == SensorChip.MagnusS3;
        return tag.Epc.SequenceEqual(_selected);
    }

    private byte[] Read(TagWords where, Instant now)
    {
        var tags = Array.FindAll(TagEmulator.InView(now), IsSelected);
        if (tags.Length == 0)
            return _frames.Frame(Response, Error, ReadFailed);
        _turn = (_turn + 1) % tags.Length;
        var tag = tags[_turn];
        byte[] id = [(byte)tag.PcAndEpc.Length, .. tag.PcAndEpc];
        if (tag.Read(where, IsMeasuring, _scene, now) is { } words)
            return _frames.Frame(Response, ReadMemory, [.. id, .. words]);
        return _frames.Frame(Response, Error, [NoSuchMemory, .. id]);
    }
}
