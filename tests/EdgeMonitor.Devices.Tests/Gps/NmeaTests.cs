using System.Text;
using EdgeMonitor.Devices.Gps;
using EdgeMonitor.Devices.Tests.Rigs;

namespace EdgeMonitor.Devices.Tests.Gps;

public class NmeaTests
{
    // The example that descriptions of RMC commonly give: 48° 07.038' N, 11° 31' E, on 23 March 1994.
    private const string Munich = "$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\r\n";

    private readonly Bench _bench = new("type: gps, port: /dev/x");

    [Fact]
    public void The_well_known_sentence_gives_its_place_and_time()
    {
        _bench.Feed([0xB5, 0x62, (byte)'$', 0x01, .. Encoding.ASCII.GetBytes(Munich)]);

        var fix = Assert.Single(_bench.Found.Signals).Fix!;
        Assert.Equal("48.11730, 11.51667", $"{fix.Position}");
        Assert.Equal(new DateTimeOffset(1994, 3, 23, 12, 35, 19, TimeSpan.Zero), fix.Time);
        Assert.Empty(_bench.Found.Rejections);
        Assert.Equal("gps", SourceCatalog.Recognize(Encoding.ASCII.GetBytes(Munich))?.Name);
    }

    [Theory]
    [InlineData("GNRMC,010203.50,A,3327.000,S,07039.000,W,0,,050126,,,D,V", "-33.45000, -70.65000")]
    [InlineData("GPRMC,010203,V,3327.000,S,07039.000,W,0,,050126,,", null)]
    [InlineData("GPRMC,010203,A,3327.000,S,07039.000,W,0,,050126,,,E", null)]
    [InlineData("GPRMC,,V,,,,,,,,,,N", null)]
    public void Only_a_measured_position_is_a_fix(string body, string? place)
    {
        _bench.Feed(Nmea.Sentence(Encoding.ASCII.GetBytes(body)));

        Assert.Equal(place, Assert.Single(_bench.Found.Signals).Fix?.Position.ToString());
    }

    [Theory]
    [InlineData("GPRMC,010203,A,9100.000,N,07039.000,W,0,,050126,,")]
    [InlineData("GPRMC,010203,A,3361.000,N,07039.000,W,0,,050126,,")]
    [InlineData("GPRMC,010203,A,3327.000,,07039.000,W,0,,050126,,")]
    [InlineData("GPRMC,010203,A,3327.000,N,07039.000,W,0,,320126,,")]
    [InlineData("GPRMC,010203,A")]
    public void An_impossible_field_is_rejected(string body)
    {
        _bench.Feed(Nmea.Sentence(Encoding.ASCII.GetBytes(body)));

        Assert.Empty(_bench.Found.Signals);
        Assert.Contains("no usable place", Assert.Single(_bench.Found.Rejections));
    }

    [Theory]
    [InlineData("4807", "4907")]
    [InlineData("*6A", "")]
    public void A_wrong_or_missing_checksum_is_rejected(string right, string wrong)
    {
        _bench.Feed(Encoding.ASCII.GetBytes(Munich.Replace(right, wrong)));

        Assert.Empty(_bench.Found.Signals);
        Assert.Contains("checksum", Assert.Single(_bench.Found.Rejections));
    }
}
