namespace EdgeMonitor.Reports.Analysis.Results;

/// <summary>Everything that an analysis found, apart from the single passages.</summary>
/// <param name="Segments">The most important first.</param>
internal sealed record Findings(
    long Events,
    long Items,
    long Skipped,
    long Repeats,
    IReadOnlyList<SegmentFindings> Segments,
    IReadOnlyList<DiebackChain> Chains,
    IReadOnlyList<LocationFault> Faults,
    IReadOnlyList<SuspectItem> Suspects
)
{
    public long Scored => Segments.Sum(segment => segment.Total.Passages);

    public long Unscored => Segments.Sum(segment => segment.Unscored);

    public long Duplicates => Segments.Sum(segment => segment.Duplicates);

    public long Outliers => Segments.Sum(segment => segment.Total.Outliers);

    public int AdaptiveBlockages => Segments.Sum(segment => segment.AdaptiveBlockages);

    public IEnumerable<BlockageFindings> Blockages => Segments.SelectMany(segment => segment.Blockages);
}
