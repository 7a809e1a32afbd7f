using System.IO.Compression;

namespace EdgeMonitor.EndToEnd.Releases;

/// <summary>The files that releases wrote: 0.1's, unless a version is given. See tests/fixtures/README.md.</summary>
internal static class Release
{
    private static readonly string[] Versions = ["0.1", "0.2"];

    public static string Folder { get; } = FolderOf("0.1");

    public static string Rules => File.ReadAllText(PathOf("site.yaml"));

    public static string FolderOf(string version) => Path.Combine(Repository.Root, $"tests/fixtures/release-{version}");

    /// <summary>The lines of a list of names, from every release that has it.</summary>
    public static IEnumerable<string> Promised(string list) =>
        Versions
            .Select(version => Path.Combine(FolderOf(version), list))
            .Where(File.Exists)
            .SelectMany(File.ReadLines)
            .Distinct();

    public static string PathOf(string name) => Path.Combine(Folder, name);

    public static string[] Lines(string name) => File.ReadAllLines(PathOf(name));

    public static void UnpackStore(string dataFolder)
    {
        Directory.CreateDirectory(dataFolder);
        using var packed = new GZipStream(File.OpenRead(PathOf("store.db.gz")), CompressionMode.Decompress);
        using var store = File.Create(Path.Combine(dataFolder, "store.db"));
        packed.CopyTo(store);
    }
}
