using System.Text;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Lines;
using EdgeMonitor.Devices.Tests.Rigs;

namespace EdgeMonitor.Devices.Tests.Lines;

public class LineDecoderTests
{
    private static readonly Instant Now = Instant.FromSeconds(100);

    private static readonly byte[] Stream =
        """
        t1,-18.2
        {"sensor":"kühl","value":4,"battery":{"volts":[3.1]}}
        # a comment
        {"eye":"pe1","blocked":true,"time":"2026-01-05T08:30:00Z"}
        {"contact":"door","on":0}
        {"item":17,"location":"B","destination":""}
        {"item":18,"location":"B","destination":"C"}

        """u8.ToArray();

    private static readonly Signal[] Expected =
    [
        Signal.Reading(Now, "t1", -18.2),
        Signal.Reading(Now, "kühl", 4),
        Signal.Edge(Instant.FromSeconds(1767601800), "pe1", true),
        Signal.Edge(Now, "door", false),
        Signal.Sighting(Now, "17", "B"),
        Signal.Sighting(Now, "18", "B", destination: "C"),
    ];

    [Fact]
    public void Any_split_of_a_stream_gives_the_same_signals()
    {
        var random = new Random(1);
        for (var round = 0; round < 500; round++)
        {
            int[] edges =
            [
                0,
                .. Enumerable.Range(0, random.Next(40)).Select(_ => random.Next(Stream.Length)).Order(),
                Stream.Length,
            ];
            var found = Decode([.. edges.Zip(edges.Skip(1), (from, to) => Stream[from..to])]);
            Assert.Equal(Expected, found.Signals);
            Assert.Empty(found.Rejections);
        }
    }

    [Fact]
    public void It_recovers_after_any_bytes()
    {
        var random = new Random(1);
        for (var round = 0; round < 3000; round++)
        {
            var garbage = round % 2 == 0 ? new byte[random.Next(3000)] : Stream[..random.Next(Stream.Length)];
            for (var changes = round % 2 == 0 ? garbage.Length : Math.Min(3, garbage.Length); changes > 0; changes--)
                garbage[random.Next(garbage.Length)] = (byte)random.Next(256);
            Assert.Equal(Expected, Decode(garbage, "\n"u8.ToArray(), Stream).Signals.TakeLast(Expected.Length));
        }
    }

    [Theory]
    [InlineData("t1,NaN", "finite")]
    [InlineData("t1,1e999", "finite")]
    [InlineData("t1,-18,2", "finite")]
    [InlineData(",4", "a name")]
    [InlineData("booting", "SENSOR,VALUE")]
    [InlineData("t\u00011,4", "baud")]
    [InlineData("""{"sensor":"t1","value":null}""", "finite value")]
    [InlineData("""{"sensor":"t1","value":4,"time":"soon"}""", "a time")]
    [InlineData("""{"sensor":"\ud800","value":4}""", "JSON")]
    [InlineData("""{"eye":"pe1","blocked":"maybe"}""", "true or false")]
    public void A_bad_line_is_rejected_with_its_cause(string line, string cause)
    {
        var found = Decode(Encoding.UTF8.GetBytes(line + "\r\n"));

        Assert.Empty(found.Signals);
        Assert.Contains(cause, Assert.Single(found.Rejections));
    }

    [Fact]
    public void Half_a_line_does_not_spoil_the_next()
    {
        var found = new Collector();
        var decoder = new LineDecoder(found, TimeZoneInfo.Utc);

        decoder.Feed("""{"sensor":"t1","va{"sensor":"t2","value":2}"""u8, Now);
        decoder.Feed("\nt"u8, Now);
        decoder.Idle(Now.AddSeconds(2));
        decoder.Feed("t3,3\n"u8, Now);

        Assert.Equal(["t2", "t3"], found.Signals.Select(signal => signal.Subject));
        Assert.Equal(2, found.Rejections.Count);
    }

    [Fact]
    public void Known_names_and_an_endless_line_allocate_nothing()
    {
        var found = new Collector();
        var decoder = new LineDecoder(found, TimeZoneInfo.Utc);
        var endless = new byte[100_000];
        decoder.Feed(Stream, Now);
        decoder.Feed(endless, Now);
        found.Signals.Clear();

        var before = GC.GetAllocatedBytesForCurrentThread();
        decoder.Feed(endless, Now);
        decoder.Feed("\n"u8, Now);
        decoder.Feed(Stream, Now);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(Expected, found.Signals);
    }

    private static Collector Decode(params byte[][] pieces)
    {
        var found = new Collector();
        var decoder = new LineDecoder(found, TimeZoneInfo.Utc);
        foreach (var piece in pieces)
            decoder.Feed(piece, Now);
        return found;
    }
}
