namespace EdgeMonitor.Detection.ColdChain.Rules;

/// <summary>Sensor names with wildcards: <c>*</c> is any run of characters and <c>?</c> any one. Case matters.</summary>
internal static class NamePattern
{
    public static bool IsExact(string pattern) => !pattern.AsSpan().ContainsAny('*', '?');

    public static bool Matches(string pattern, string name)
    {
        var (inPattern, inName, afterStar, starEnd) = (0, 0, -1, 0);
        while (inName < name.Length)
        {
            if (inPattern < pattern.Length && pattern[inPattern] == '*')
                (afterStar, starEnd) = (++inPattern, inName);
            else if (inPattern < pattern.Length && (pattern[inPattern] == '?' || pattern[inPattern] == name[inName]))
                (inPattern, inName) = (inPattern + 1, inName + 1);
            else if (afterStar >= 0)
                (inPattern, inName) = (afterStar, ++starEnd);
            else
                return false;
        }

        return !pattern.AsSpan(inPattern).ContainsAnyExcept('*');
    }
}
