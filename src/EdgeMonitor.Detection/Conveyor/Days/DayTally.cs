using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Days;

/// <summary>A day's outliers on a segment, by class.</summary>
internal record struct DayTally(int Blocking, int Stuck, int Isolated, int Fast) : IPersistent
{
    public readonly int Outliers => Blocking + Stuck + Isolated + Fast;

    /// <summary>As the thesis defines it.</summary>
    public readonly double Importance(double meanScore)
    {
        if (Outliers == 0)
            return 0;
        return Outliers * meanScore;
    }

    /// <param name="confirmsBlockage">The passage before was taken for isolated, and turns out to be blocking.</param>
    public void Add(PassageClass passageClass, bool confirmsBlockage)
    {
        if (confirmsBlockage && Isolated > 0)
        {
            Isolated--;
            Blocking++;
        }

        if (passageClass == PassageClass.Isolated)
            Isolated++;
        if (passageClass == PassageClass.Stuck)
            Stuck++;
        if (passageClass == PassageClass.Fast)
            Fast++;
    }

    public void Persist(StateArchive state)
    {
        Blocking = state.Value(1, Blocking);
        Stuck = state.Value(2, Stuck);
        Isolated = state.Value(3, Isolated);
        Fast = state.Value(4, Fast);
    }
}
