using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain;

internal static class OptionalState
{
    /// <summary>A part that the configuration may have switched on or off since the state was stored.</summary>
    /// <param name="makeSpare">Gives something to read an unwanted part into.</param>
    public static void Optional<T>(this StateArchive state, T? part, Func<T> makeSpare)
        where T : class, IPersistent
    {
        if (state.Value(part is not null))
            (part ?? makeSpare()).Persist(state);
    }
}
