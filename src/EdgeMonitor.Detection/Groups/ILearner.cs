namespace EdgeMonitor.Detection.Groups;

/// <summary>Where the host has learning done. The work shares nothing with the engine until it has finished.</summary>
internal interface ILearner
{
    void Run(Action<CancellationToken> work);
}

/// <summary>Learns on the spot, so that a replay gives the same events every time.</summary>
internal sealed class InstantLearner : ILearner
{
    public void Run(Action<CancellationToken> work) => work(CancellationToken.None);
}
