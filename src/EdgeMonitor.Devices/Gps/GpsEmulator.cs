using System.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Emulation;

namespace EdgeMonitor.Devices.Gps;

/// <summary>A receiver on a truck that circles north of Rotterdam, and passes a tunnel every two minutes.</summary>
/// <param name="start">The date at which the simulation begins.</param>
internal sealed class GpsEmulator(DateTimeOffset start) : Emulator
{
    private const int LapSeconds = 600;
    private const int TunnelEverySeconds = 120;
    private const int TunnelSeconds = 15;

    private Instant _nextFix;

    public static Simulation Simulation { get; } =
        Simulation.OnTerminal("port: PLACE", _ => new GpsEmulator(TimeProvider.System.GetUtcNow()));

    public override void Tick(Instant now)
    {
        if (now < _nextFix)
            return;
        _nextFix = Instant.FromSeconds(Math.Floor(now.Seconds) + 1);
        var time = start.UtcDateTime.AddTicks(now.Ticks);
        if (now.Seconds % TunnelEverySeconds >= TunnelEverySeconds - TunnelSeconds)
        {
            SaySentence($"GPRMC,{time:HHmmss.ff},V,,,,,,,{time:ddMMyy},,,N");
            return;
        }

        var (north, east) = Math.SinCos(Math.Tau * now.Seconds / LapSeconds);
        var place = $"51{58 + north:00.00000},N,004{28 + (1.6 * east):00.00000},E";
        SaySentence($"GPRMC,{time:HHmmss.ff},A,{place},37.7,,{time:ddMMyy},,,A");
    }

    private void SaySentence(string body) => Say(Nmea.Sentence(Encoding.ASCII.GetBytes(body)));
}
