using System.IO.Compression;
using System.Security.Cryptography;
using EdgeMonitor.Detection.Release01;
using EdgeMonitor.Detection.State;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Detection.Tests.State;

/// <summary>The store of release 0.1 holds every kind of learned state, so it also serves to try the present form.</summary>
public sealed class ReleasedStateTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests/fixtures/release-0.1");
    private static readonly string Site = File.ReadAllText(Path.Combine(Folder, "site.yaml"));
    private static readonly SortedDictionary<string, byte[]> Released = ReadParts();

    [Fact]
    public void The_frozen_reader_gives_the_same_bytes_for_ever()
    {
        var options = Config.Valid(Site, root => DetectionOptions.Read(root));
        var groups = options.Groups.ToDictionary(
            group => group.Name,
            group => new GroupShape(2, group.MethodWord, group.Signature)
        );
        OldState reader = new(new HashSet<string> { "infeed" }, groups);

        byte[] upgraded = [.. Released.SelectMany(part => reader.Upgrade(part.Key, part.Value))];

        Assert.Equal(
            "709CBF6BE005112A5A667E43D7A8D459FA033CF701158815341EFCAF0FC20908",
            Convert.ToHexString(SHA256.HashData(upgraded))
        );
    }

    [Fact]
    public void Every_part_is_saved_again_as_it_was_restored()
    {
        var saved = Resave(Released);

        // Release 0.1 had no incidents.
        Assert.Equal(Released.Keys, saved.Keys.Except(["incident/store-room"]));
        Assert.Equal(saved, Resave(saved));
    }

    [Fact]
    public void A_damaged_part_starts_afresh_and_costs_no_other()
    {
        var saved = Resave(Released);
        SortedDictionary<string, byte[]> damaged = new(saved, StringComparer.Ordinal);
        damaged["sensor/freezer"] = [.. saved["sensor/freezer"]];
        damaged["sensor/freezer"][100] ^= 1;
        var engine = new EngineRig(Site).Engine;

        var failure = Assert.Single(engine.Restore(damaged, [], default));

        Assert.Equal(
            "sensor/freezer starts afresh, since its stored state is unusable: it is damaged or cut short",
            failure
        );
        Assert.Equal(saved.Where(part => part.Key != "sensor/freezer"), Sorted(engine.SaveState()));
    }

    [Fact]
    public void An_old_part_of_the_wrong_length_is_refused()
    {
        foreach (var (key, bytes) in Released)
        {
            Assert.EndsWith("it is cut short", Assert.Single(Failures(key, bytes[..^1])));
            Assert.EndsWith("it is longer than expected", Assert.Single(Failures(key, [.. bytes, 0])));
        }
    }

    [Fact]
    public void An_old_group_with_other_signals_learns_again()
    {
        var engine = new EngineRig(Site.Replace("sensors: [x, y]", "sensors: [x, y, z]")).Engine;

        var failures = engine.Restore(Released, [], default);

        Assert.Equal(3, failures.Count);
        Assert.All(failures, failure => Assert.EndsWith("it was learned with other settings", failure));
    }

    // Release 0.1 had no checksum, and a checksum does not stop what a faulty writer wrote.
    [Fact]
    public void Damage_that_no_checksum_finds_never_stops_the_start()
    {
        Random random = new(1);
        var saved = Resave(Released);
        var refusals = 0;
        foreach (var key in Released.Keys)
        {
            var fields = StateFrame.Unwrap(saved[key]).ToArray();
            for (var attempt = 0; attempt < 40; attempt++)
            {
                refusals += Failures(key, Spoil(Released[key])).Count;
                refusals += Failures(key, StateFrame.Wrap(Spoil(fields), StateFrame.Version)).Count;
            }
        }

        Assert.NotEqual(0, refusals);

        byte[] Spoil(byte[] bytes)
        {
            byte[] spoiled = [.. bytes];
            for (var count = 0; count <= bytes.Length / 500; count++)
                spoiled[random.Next(bytes.Length)] = (byte)random.Next();
            return spoiled;
        }
    }

    private static IReadOnlyList<string> Failures(string key, byte[] bytes) =>
        new EngineRig(Site).Engine.Restore([new(key, bytes)], [], default);

    private static SortedDictionary<string, byte[]> Resave(SortedDictionary<string, byte[]> parts)
    {
        var engine = new EngineRig(Site).Engine;
        Assert.Empty(engine.Restore(parts, [], default));
        return Sorted(engine.SaveState());
    }

    private static SortedDictionary<string, byte[]> Sorted(IEnumerable<KeyValuePair<string, byte[]>> parts) =>
        new(parts.ToDictionary(), StringComparer.Ordinal);

    private static SortedDictionary<string, byte[]> ReadParts()
    {
        using TempFolder temp = new();
        var path = Path.Combine(temp.Path, "store.db");
        using (
            var packed = new GZipStream(File.OpenRead(Path.Combine(Folder, "store.db.gz")), CompressionMode.Decompress)
        )
        using (var file = File.Create(path))
            packed.CopyTo(file);

        using SqliteConnection store = new($"Data Source={path};Pooling=False");
        store.Open();
        using SqliteCommand query = new("SELECT key, value FROM state", store);
        using var rows = query.ExecuteReader();
        SortedDictionary<string, byte[]> parts = new(StringComparer.Ordinal);
        while (rows.Read())
            parts[rows.GetString(0)] = rows.GetFieldValue<byte[]>(1);
        return parts;
    }
}
