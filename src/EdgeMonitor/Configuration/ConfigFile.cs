using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Decoding;

namespace EdgeMonitor.Configuration;

internal static class ConfigFile
{
    public const string DefaultPath = "/etc/edgemonitor/edgemonitor.yaml";
    private const int MaxCharacters = 1 << 20;

    /// <summary>
    /// Reports every problem as <c>FILE:LINE: error: ...</c>, and returns null if any is an error. No path gives the
    /// defaults.
    /// </summary>
    public static GatewayOptions? Load(string? path, Action<string> report, string? fallbackProfile = null)
    {
        var (options, problems) = Read(path, fallbackProfile);
        foreach (var problem in problems)
            report($"{path}:{problem.Line}: {(problem.IsError ? "error" : "warning")}: {problem.Message}");
        if (problems.Any(problem => problem.IsError))
            return null;
        return options;
    }

    public static (GatewayOptions Options, IReadOnlyList<ConfigProblem> Problems) Read(
        string? path,
        string? fallbackProfile
    )
    {
        var text = "";
        List<ConfigProblem> doubts = [];
        if (path is not null)
            text = ReadText(path, doubts);
        var (options, problems) = ConfigReader.Read(text, root =>
            GatewayOptions.Read(root, fallbackProfile, isSystemWide: path == DefaultPath)
        );
        List<ConfigProblem> found = [.. problems, .. PinConflicts.In(options)];

        // An entry with an error may have lost its names or its port.
        if (!found.Exists(problem => problem.IsError))
            found.AddRange([.. PortConflicts.In(options), .. UnknownNames.In(options, text)]);
        return (options, [.. doubts, .. found.OrderBy(problem => problem.Line)]);
    }

    /// <summary>A wrong guess garbles names, so it matters only where a line has letters beyond ASCII.</summary>
    private static IEnumerable<ConfigProblem> DoubtsAbout(string text, string? guessedEncoding)
    {
        var line = Array.FindIndex(text.Split('\n'), HasForeignLetters) + 1;
        if (guessedEncoding is null || line == 0)
            yield break;
        var advice = $"the text is guessed to be {guessedEncoding}, and names may be garbled; save the file as UTF-8";
        yield return new(line, advice, IsError: false);

        static bool HasForeignLetters(string line) =>
            !line.TrimStart().StartsWith('#') && line.Any(letter => char.IsLetter(letter) && !char.IsAscii(letter));
    }

    private static string ReadText(string path, List<ConfigProblem> doubts)
    {
        using var file = new InputFile(path);
        using var reader = file.OpenText();
        var text = new System.Text.StringBuilder();
        Span<char> block = stackalloc char[4096];
        while (text.Length <= MaxCharacters && reader.Read(block) is var length and > 0)
            text.Append(block[..length]);

        doubts.AddRange(DoubtsAbout(text.ToString(), TextEncodings.Detect(file.Head).Guess));

        // Text pasted from a web page can have no-break spaces, which look the same but do not separate.
        if (text.Length <= MaxCharacters)
            return text.Replace(":\u00A0", ": ").ToString();
        throw new InputException($"{path}: a configuration may be 1 MB at most");
    }
}
