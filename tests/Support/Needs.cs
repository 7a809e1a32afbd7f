namespace EdgeMonitor.Testing;

/// <summary>Skips a test, saying why, when something outside the checkout is missing.</summary>
internal static class Needs
{
    public static string SharedFile(string path)
    {
        var full = Repository.Shared(path);
        Assert.SkipUnless(Path.Exists(full), $"needs ../shared/{path}, which is not part of the project");
        return full;
    }

    /// <summary>The path of a program from a Debian package in tests/packages.txt.</summary>
    public static string Program(string name, string package)
    {
        var folders = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':');
        var found = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Package(package, isInstalled: found is not null);
        return found!;
    }

    /// <summary>Under CI a missing package is a failure.</summary>
    public static void Package(string package, bool isInstalled)
    {
        if (!isInstalled && Environment.GetEnvironmentVariable("CI") is { Length: > 0 })
            Assert.Fail($"the Debian package {package} is missing");
        Assert.SkipUnless(isInstalled, $"needs the Debian package {package}");
    }
}
