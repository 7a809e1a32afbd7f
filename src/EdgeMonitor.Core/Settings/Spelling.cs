namespace EdgeMonitor.Core.Settings;

/// <summary>Finds the word that someone probably meant.</summary>
internal static class Spelling
{
    private const int LongestCompared = 64;

    // A slip leaves most of a word standing. With more edits than these, it is another word.
    private const int LettersPerEdit = 3;
    private const int MostEdits = 3;

    /// <summary>Null unless the word could be a typing slip for one that is known. Case does not count.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        var typed = Comparable(word);
        return known
            .Where(candidate => IsSlip(typed, Comparable(candidate)))
            .MinBy(candidate => Distance(typed, Comparable(candidate)));
    }

    private static string Comparable(string word) => word[..Math.Min(word.Length, LongestCompared)].ToLowerInvariant();

    private static bool IsSlip(string typed, string meant)
    {
        var letters = Math.Max(typed.Length, meant.Length);
        var edits = Distance(typed, meant);
        return edits < letters && edits <= Math.Clamp(letters / LettersPerEdit, 1, MostEdits);
    }

    /// <summary>Edits needed, with a swap of neighbours counting as one.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var byInsertionOrRemoval = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                var byReplacement = edits[i - 1, j - 1];
                if (a[i - 1] != b[j - 1])
                    byReplacement++;
                edits[i, j] = Math.Min(byInsertionOrRemoval, byReplacement);
                var isSwap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (isSwap)
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
