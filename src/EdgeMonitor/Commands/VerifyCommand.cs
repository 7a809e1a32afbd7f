using System.CommandLine;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Storage;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal static class VerifyCommand
{
    private const int HashDigits = 64;

    public static Command Create()
    {
        Option<string[]> heads = new("--head")
        {
            Description =
                "A hash from an earlier status message, which the history must still pass through; may be repeated",
            HelpName = "HASH",
        };
        ExplainedCommand command = new(
            "verify",
            "Find edited or removed records in the stored history",
            "verify",
            "verify --data /mnt/card/var/lib/edgemonitor"
        )
        {
            heads,
        };
        var service = new ServiceFlags(command);
        command.SetAction(parsed =>
        {
            HashSet<string> unseen = [.. (parsed.GetValue(heads) ?? []).Select(head => head.ToLowerInvariant())];
            if (unseen.FirstOrDefault(head => !IsHash(head)) is { } malformed)
            {
                throw new InputException(
                    $"--head: expected {HashDigits} hexadecimal digits, found {PlainText.Excerpt(malformed)}"
                );
            }
            var checks = History.Read(service.Load(parsed).DataFolder, history =>
            {
                using var bar = ProgressBar.OnStandardError();
                history.Progress = done => bar.Show("verify", done);
                return history.Verify(unseen);
            });
            foreach (var chain in checks)
                Show(chain);

            foreach (var head in unseen)
            {
                Screen.Write(
                    $"NOT FOUND: {head}. The history was rewritten, or has been trimmed past it.",
                    hanging: 2,
                    Tone.Bad
                );
            }
            if (unseen.Count == 0 && checks.All(chain => chain.BreakCount == 0))
                return CommandLine.Success;
            return CommandLine.Failure;
        });
        return command;
    }

    private static bool IsHash(string text) => text.Length == HashDigits && text.All(char.IsAsciiHexDigit);

    private static void Show(ChainCheck chain)
    {
        var noun = chain.Name == HashChain.Readings ? "block" : "event";
        var (verdict, tone) = chain.BreakCount switch
        {
            0 => ("intact", Tone.Good),
            var breaks => ($"BROKEN in {Words.Count(breaks, "place")}", Tone.Bad),
        };
        if (chain.IsTrimmed)
            verdict += "; older ones have been trimmed";
        Screen.Write($"{chain.Name}: {Words.Count(chain.Records, noun)}, {verdict}", tone: tone);
        foreach (var line in chain.Breaks.Append($"head {chain.Head}"))
            Screen.Write($"  {line}", hanging: 4);
    }
}
