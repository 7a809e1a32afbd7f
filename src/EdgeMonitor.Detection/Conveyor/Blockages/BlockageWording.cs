using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>The messages and facts of the <c>blockage</c> alarm.</summary>
internal static class BlockageWording
{
    private const int SegmentsNamed = 5;

    public static Notice Raised(Blockage blockage, in Stall stall)
    {
        var items = Words.Count(stall.Items, "item");
        var since = $"{Words.Duration(SecondsSoFar(blockage))} since {Start(blockage)}";
        var usual = Usual(blockage.Head);
        var state = stall.Sign switch
        {
            StallSign.Covered => Covered(stall.Eye!.Value, since),
            StallSign.Crawling => $"{items} in a row took more than twice as long, over {since}{usual}",
            StallSign.OverLimit =>
                $"its queue has let nothing out for longer than its limit, and has stood for {since}",
            _ => $"{items} overdue, the first inside for {since}{usual}",
        };
        var notice = Standing(blockage, state);
        notice.Facts.Add("eye", stall.Eye?.Name);
        return notice;
    }

    public static Notice Updated(Blockage blockage)
    {
        var waiting = $"{Words.Count(blockage.Waiting, "item")} waiting after {Words.Duration(SecondsSoFar(blockage))}";
        return Standing(blockage, $"{waiting}, since {Start(blockage)}{Usual(blockage.Head)}");
    }

    public static Notice Cleared(Blockage blockage, int items, Instant end)
    {
        var seconds = Math.Max(0, end.SecondsSince(blockage.Since));
        var facts = FactsOf(blockage, items, seconds);
        facts.Add("per_item_s", seconds / items);

        var outcome = "is flowing again";
        if (blockage.Reprieve is { } reprieve)
        {
            outcome = $"is not blocked: {Explain(reprieve)}";
            facts.Add("explanation", Explain(reprieve));
        }

        var what = "it was";
        if (items > 0)
            what = Words.Count(items, "item");
        var first = blockage.Members[0];
        var heldUp = $"{what} held up over {Words.Duration(seconds)} from {Start(blockage)}";
        return new($"{first.Name} on {first.Line.Name} {outcome}; {heldUp}", facts);
    }

    public static string Explain(Reprieve reprieve) =>
        reprieve.Kind switch
        {
            ReprieveKind.NewSpeed => "the belt has changed speed",
            ReprieveKind.EyeFailed => $"the eye {reprieve.Name} has failed",
            ReprieveKind.EyesChanged => "its eyes have changed",
            ReprieveKind.ReaderFailed => $"the reader at {reprieve.Name} has failed",
            ReprieveKind.SourceWasAway => $"its source {reprieve.Name} was away",
            ReprieveKind.Restarted => "it is judged afresh after a restart",
            _ => "its items turned up elsewhere, or were given up",
        };

    private static Notice Standing(Blockage blockage, string state)
    {
        var head = blockage.Head;
        var verdict = "is blocked";
        if (blockage.Sign == StallSign.Crawling)
            verdict = "is crawling";
        var message = $"{head.Name} on {head.Line.Name} {verdict}: {state}{Spread(blockage)}{Advice(blockage)}";
        return new(message, FactsOf(blockage, blockage.Waiting, SecondsSoFar(blockage)));
    }

    private static string Covered((string Name, double PulseSeconds) eye, string since)
    {
        var covered = $"eye {eye.Name} has been covered for {since}";
        if (eye.PulseSeconds == 0)
            return covered;
        return $"{covered}, where an item passes in {Words.Duration(eye.PulseSeconds)}";
    }

    private static string Spread(Blockage blockage)
    {
        var others = blockage.Members.Where(segment => segment != blockage.Head).ToList();
        var named = string.Join(", ", others.Take(SegmentsNamed).Select(segment => segment.Name));
        return others.Count switch
        {
            0 => "",
            <= SegmentsNamed => $"; also holding up {named}",
            _ => $"; also holding up {named} and {others.Count - SegmentsNamed} more",
        };
    }

    private static string Advice(Blockage blockage)
    {
        var head = blockage.Head;
        if (blockage.IsEveryPathInBlocked)
            return $"; every path into {head.To} is slow, so check {head.To} itself";
        var waysOut = blockage.Held.Where(segment => segment.From == head.From).ToList();
        if (waysOut.Count < 2)
            return "";
        var nearest = waysOut.MinBy(segment => segment.Baseline.MedianSeconds)!;
        return $"; {waysOut.Count} ways out of {head.From} are blocked, so check the trunk before {nearest.To}";
    }

    private static string Usual(Segment segment)
    {
        if (segment.UsualSeconds is { } seconds)
            return $", against a usual transit of {Words.Duration(seconds)}";
        return "";
    }

    private static string Start(Blockage blockage) => blockage.Head.Line.Sink.Describe(blockage.Since);

    private static double SecondsSoFar(Blockage blockage) =>
        Math.Max(0, blockage.Head.Line.Sink.Now.SecondsSince(blockage.Since));

    private static Facts FactsOf(Blockage blockage, int items, double seconds)
    {
        Facts facts = new()
        {
            { "conveyor", blockage.Members[0].Line.Name },
            { "since", blockage.Since },
            { "duration_s", seconds },
            { "items", items },
            { "usual_s", blockage.Head.UsualSeconds },
            { "head", blockage.Head.Name },
            { "segments", blockage.Members.Select(segment => segment.Name) },
        };
        if (blockage.IsEveryPathInBlocked)
            facts.Add("faulty_location", blockage.Head.To);
        if (blockage.Sign == StallSign.Crawling)
            facts.Add("crawling", true);
        return facts;
    }
}
