using System.IO.Compression;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Outputs.Sending;

namespace EdgeMonitor.Tests.Notifying;

/// <summary>A ledger of each version has to go on working. Never change a released fixture.</summary>
public sealed class StoredLedgerTests : IDisposable
{
    private static readonly string Fixture = Path.Combine(
        Repository.Root,
        "tests/EdgeMonitor.Tests/Notifying/ledger-1.json"
    );

    private readonly AlarmRig _site = new();

    [Fact]
    public void Version_1_keeps_what_was_told_what_was_owed_and_the_message_on_its_way()
    {
        using Person person = new(_site);
        _site.Raise("told");
        _site.Raise("ended");
        person.Wait(1);
        person.Answer = new(WriteOutcome.Lost, "no answer");
        _site.Raise("on-its-way");
        person.Wait(1);
        _site.Clear("ended");
        _site.Note("unwatched", Severity.Warning);
        person.Wait(1);
        var feed = _site.Journal.FeedOf("webhook");
        if (Environment.GetEnvironmentVariable("MAKE_FIXTURE") is not null && !File.Exists(Fixture))
            Unpack(feed.Ledger!);

        feed.MarkDelivered(feed.Delivered, Pack());
        person.Restart();
        person.Answer = WriteResult.Accepted;
        person.Wait(1);

        Assert.Contains(person.Told[1].Id, File.ReadAllText(Fixture));
        Assert.Equal(
            ["CRITICAL on-its-way", "OVER ended", "WARNING"],
            person.Headlines.Skip(1).Select(headline => headline.Split(" at ")[0])
        );
    }

    public void Dispose() => _site.Dispose();

    private static byte[] Pack()
    {
        using MemoryStream packed = new();
        using (GZipStream packer = new(packed, CompressionLevel.Fastest))
            packer.Write(File.ReadAllBytes(Fixture));
        return packed.ToArray();
    }

    private static void Unpack(byte[] ledger)
    {
        using GZipStream unpacker = new(new MemoryStream(ledger), CompressionMode.Decompress);
        using var file = File.Create(Fixture);
        unpacker.CopyTo(file);
    }
}
