using EdgeMonitor.Detection.Conveyor.Scoring;

namespace EdgeMonitor.Reports.Analysis;

/// <summary>Counts the blockages that an adaptive threshold and window would find on one segment.</summary>
internal sealed class SecondOpinion
{
    private readonly PassageClassifier _classifier = new(windowSeconds: null);
    private PassageClass _latest;

    public int Blockages { get; private set; }

    /// <summary>Takes the passages in order of start.</summary>
    public void Add(double startSeconds, double seconds, in TransitBaseline adaptive)
    {
        var passageClass = _classifier.Next(startSeconds, seconds, adaptive);
        if (PassageClassifier.Settle(_latest, passageClass) == PassageClass.Blocking)
            Blockages++;
        _latest = passageClass;
    }
}
