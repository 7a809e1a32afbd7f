using System.Diagnostics;

namespace EdgeMonitor.Testing;

/// <summary>Waits for something to come true. The limit only ends a failure, so it is far above what a busy machine needs.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    public static void True(Func<bool> condition, string what, Func<string>? evidence = null, TimeSpan? patience = null)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (waited.Elapsed > (patience ?? Patience))
                throw new TimeoutException($"Gave up waiting for {what}.\n{evidence?.Invoke()}");
        }
    }

    public static T Found<T>(Func<T?> find, string what, Func<string>? evidence = null)
        where T : class
    {
        T? found = null;
        True(() => (found = find()) is not null, what, evidence);
        return found!;
    }
}
