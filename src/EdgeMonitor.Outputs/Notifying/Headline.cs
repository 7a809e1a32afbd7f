using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Outputs.Notifying;

/// <summary>
/// An interpolated string that fits <see cref="Notification.HeadlineLength"/> on one line. Its own words are kept, and
/// so are values marked <c>:whole</c>. A sentence marked <c>:clauses</c> gives way first, by its last clauses. Then of
/// the values not kept, such as names, the longest are cut first.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Headline(int literalLength, int formattedCount)
{
    private const string Whole = "whole";
    private const string Clauses = "clauses";

    private readonly List<(string Text, string? Format)> _parts = new(formattedCount + Math.Sign(literalLength));

    public static string Fit(Headline headline)
    {
        headline.DropClauses();
        var longest = Notification.HeadlineLength;
        while (longest > PlainText.Ellipsis.Length + 1 && headline.CutTo(longest).Length > Notification.HeadlineLength)
            longest--;
        return PlainText.Cut(headline.CutTo(longest), Notification.HeadlineLength);
    }

    public void AppendLiteral(string text) => _parts.Add((text, Whole));

    public void AppendFormatted(string text, string? format = null) => _parts.Add((PlainText.OneLine(text), format));

    private static int LastClauseBreak(string text) =>
        Math.Max(text.LastIndexOf(", ", StringComparison.Ordinal), text.LastIndexOf("; ", StringComparison.Ordinal));

    private void DropClauses()
    {
        var index = _parts.FindIndex(part => part.Format == Clauses);
        while (index >= 0 && _parts.Sum(part => part.Text.Length) > Notification.HeadlineLength)
        {
            var sentence = _parts[index].Text;
            var end = LastClauseBreak(sentence);
            if (end <= 0)
                return;
            _parts[index] = (sentence[..end], Clauses);
        }
    }

    private string CutTo(int longest) => string.Concat(_parts.Select(part => CutTo(part, longest)));

    private static string CutTo((string Text, string? Format) part, int longest)
    {
        if (part.Format != Whole)
            return PlainText.Cut(part.Text, longest);
        return part.Text;
    }
}
