using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.Learning;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Groups;

/// <summary>
/// A tree-shaped Bayesian network (Chow and Liu) over standard scores that are cut into five levels. Signal 0 is its
/// root.
/// </summary>
internal sealed class BayesianNetwork(int width) : IPersistent
{
    private const int Levels = 5;
    private const int Cells = Levels * Levels;
    private const int Suggestions = 3;

    // Added to every cell, so that a pair of levels never seen is rare and not impossible.
    private const double PriorCount = 0.1;

    // A link that carries less, in nats, is chance.
    private const double MinInformation = 0.05;

    private readonly int[] _parents = new int[width];

    // For each signal, the probability of each pair of its parent's level and its own. The root is paired with itself.
    private readonly double[][] _joints = [.. Enumerable.Range(0, width).Select(_ => new double[Cells])];

    public void Learn(History standardised)
    {
        var levels = Enumerable
            .Range(0, width)
            .Select(signal => standardised.Column(signal).Select(LevelOf).ToArray())
            .ToArray();
        _joints[0] = Joint(levels[0], levels[0]);
        var outside = Enumerable.Range(1, width - 1).ToList();
        var best = new double[width];
        Array.Fill(best, double.NegativeInfinity);

        // Prim's algorithm, for the tree with the most mutual information.
        for (var added = 0; outside.Count > 0; outside.Remove(added))
        {
            foreach (var signal in outside)
            {
                var joint = Joint(levels[added], levels[signal]);
                if (Information(joint) is var information && information > best[signal])
                    (best[signal], _parents[signal], _joints[signal]) = (information, added, joint);
            }

            added = outside.MaxBy(signal => best[signal]);
        }
    }

    /// <summary>log(∏ P(eᵢ) / P(e)): positive where values that are each plausible do not fit together.</summary>
    public double Conflict(double[] sample) => Enumerable.Range(1, width - 1).Sum(child => LinkConflict(child, sample));

    /// <summary>The signals that are present, the one whose level is least likely given all the others first.</summary>
    public IEnumerable<int> RankCauses(double[] sample) =>
        Enumerable
            .Range(0, width)
            .Where(signal => !double.IsNaN(sample[signal]))
            .OrderBy(signal => GivenTheRest(signal, sample));

    /// <summary>The signals on the real links, those first whose links are most often in conflict.</summary>
    public IEnumerable<int> SuggestedContexts() =>
        Enumerable
            .Range(1, width - 1)
            .Where(child => Information(_joints[child]) >= MinInformation)
            .SelectMany(child =>
                new[] { child, _parents[child] }.Select(signal =>
                    (Signal: signal, Share: ShareInConflict(_joints[child]))
                )
            )
            .GroupBy(end => end.Signal)
            .OrderByDescending(ends => ends.Sum(end => end.Share))
            .Select(ends => ends.Key)
            .Take(Suggestions);

    public void Persist(StateArchive state)
    {
        state.Require(1);
        state.Each(1, width, PersistNode);

        void PersistNode(StateArchive node, int signal)
        {
            _parents[signal] = node.Bounded(1, _parents[signal], width - 1);
            node.Values(2, _joints[signal]);
        }
    }

    private static int LevelOf(double score) =>
        score switch
        {
            < -2.5 => 0,
            < -0.5 => 1,
            <= 0.5 => 2,
            <= 2.5 => 3,
            _ => 4,
        };

    private static double[] Joint(int[] parent, int[] child)
    {
        var total = parent.Length + (PriorCount * Cells);
        var joint = Enumerable.Repeat(PriorCount / total, Cells).ToArray();
        for (var sample = 0; sample < parent.Length; sample++)
            joint[(parent[sample] * Levels) + child[sample]] += 1 / total;
        return joint;
    }

    private static double OfChild(double[] joint, int level) =>
        Enumerable.Range(0, Levels).Sum(parent => joint[(parent * Levels) + level]);

    private static double CellConflict(double[] joint, int cell)
    {
        var (parentLevel, childLevel) = Math.DivRem(cell, Levels);
        var ofParent = joint.Skip(parentLevel * Levels).Take(Levels).Sum();
        var ifIndependent = ofParent * OfChild(joint, childLevel);
        return Math.Log(ifIndependent / joint[cell]);
    }

    private static double Information(double[] joint) =>
        -Enumerable.Range(0, Cells).Sum(cell => joint[cell] * CellConflict(joint, cell));

    private static double ShareInConflict(double[] joint) =>
        Enumerable.Range(0, Cells).Where(cell => CellConflict(joint, cell) > 1).Sum(cell => joint[cell]);

    private double LinkConflict(int child, double[] sample)
    {
        if (double.IsNaN(sample[child] + sample[_parents[child]]))
            return 0;
        var cell = (LevelOf(sample[_parents[child]]) * Levels) + LevelOf(sample[child]);
        return CellConflict(_joints[child], cell);
    }

    private double GivenTheRest(int signal, double[] sample)
    {
        var supposed = sample.ToArray();
        double Weight(double score)
        {
            supposed[signal] = score;
            var links = Enumerable.Range(1, width - 1).Where(child => child == signal || _parents[child] == signal);
            return OfChild(_joints[signal], LevelOf(score))
                * Math.Exp(-links.Sum(child => LinkConflict(child, supposed)));
        }

        double[] oneOfEachLevel = [-3, -1, 0, 1, 3];
        return Weight(sample[signal]) / oneOfEachLevel.Sum(Weight);
    }
}
