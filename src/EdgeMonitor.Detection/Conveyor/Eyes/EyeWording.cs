using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>The messages and facts of an eye's <c>sensor</c> alarm.</summary>
internal static class EyeWording
{
    public static Notice Bypassed(Eye eye, int items, string witness)
    {
        var what = $"{StayedSince(eye)} while {items} items got past it to {witness}";
        return Dead(eye, $"{what}; check its lens, alignment and cable");
    }

    public static Notice Silent(Eye eye, long items)
    {
        var what = $"{StayedSince(eye)} while {items} items came, far more than fit before it";
        return Dead(eye, $"{what}; it has failed, or items are leaving the belt");
    }

    public static Notice Unseen(Eye eye, long items, string witness)
    {
        var what = $"{Stayed(eye)} while {items} items passed {witness}";
        return Dead(eye, $"{what}; check its cable and alignment, and its name in the configuration");
    }

    public static Notice Misses(Eye eye, int missed, int among) =>
        Dirty(eye, $"missed {missed} of the last {among} items, where it used to miss next to none");

    public static Notice Flickers(Eye eye, int imagined, int among) =>
        Dirty(eye, $"gave {imagined} of its last {among} pulses with no item there");

    public static Notice SeesAgain(Eye eye) => About(eye, "is seeing items properly again");

    public static Notice WatchedAgain(Eye eye, Reprieve reprieve) =>
        About(eye, $"is watched again: {BlockageWording.Explain(reprieve)}");

    private static string Stayed(Eye eye) => eye.IsBlocked ? "has stayed blocked" : "has stayed clear";

    private static string StayedSince(Eye eye) => $"{Stayed(eye)} since {eye.Line.Sink.Describe(eye.ChangedAt)}";

    private static Notice Dead(Eye eye, string what)
    {
        var notice = About(eye, what);
        notice.Facts.Add("fault", "dead");
        notice.Facts.Add("since", eye.ChangedAt);
        return notice;
    }

    private static Notice Dirty(Eye eye, string what)
    {
        var notice = About(eye, $"{what}; clean and align it");
        notice.Facts.Add("fault", "dirty");
        return notice;
    }

    private static Notice About(Eye eye, string what) =>
        new($"eye {eye.Name} on {eye.Line.Name} {what}", new() { { "conveyor", eye.Line.Name } });
}
