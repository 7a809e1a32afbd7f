using System.CommandLine;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Groups;
using EdgeMonitor.Detection.Learning;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Replaying;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal static class TrainCommand
{
    public static Command Create()
    {
        Argument<string[]> files = new("FILE")
        {
            Description = "Recordings of the group's ordinary running",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string> output = new("--out")
        {
            Description = "The model to write",
            HelpName = "FILE",
            Required = true,
        };
        ExplainedCommand command = new(
            "train",
            "Learn a group's model from recordings, for any gateway",
            "train week.csv --out unit.model",
            "train week.csv --config truck.yaml --group unit-1 --out unit.model"
        )
        {
            files,
            output,
        };
        var groupFlags = new GroupFlags(command);
        command.SetAction(parsed =>
        {
            var paths = parsed.GetRequiredValue(files);
            var modelPath = parsed.GetRequiredValue(output);
            WholeFile.CheckTarget("--out", modelPath, [.. paths, groupFlags.ConfigPath(parsed) ?? ""]);
            if (groupFlags.Read(parsed, paths[0]) is not var (detection, group, signals))
                return CommandLine.Unusable;
            using var bar = ProgressBar.OnStandardError();
            var history = Gather(detection, group, paths, signals, bar);
            bar.Tell(
                $"Training {group.MethodWord} on {Words.Count(history.Count, "sample")} of "
                    + $"{Words.Count(history.Width, "signal")}."
            );
            var model = GroupModel.Learn(group, history, done => bar.Show("train", done), CancellationToken.None);
            bar.Erase();
            WholeFile.Replace(modelPath, stream => stream.Write(new ModelFile(group, model).Pack()));
            Screen.Write($"Wrote {modelPath}: {model.Summary}.");
            Screen.Write(
                $"Use it with 'model:' in a group that has method: {group.MethodWord} and sensors: "
                    + $"[{string.Join(", ", group.Sensors)}]"
            );
            if (model.SuggestedContexts.Any())
                Screen.Write($"Suggested contexts: {string.Join(", ", model.SuggestedContexts)}");
            return CommandLine.Success;
        });
        return command;
    }

    private static History Gather(
        DetectionOptions detection,
        GroupOptions group,
        string[] paths,
        SignalOptions signals,
        ProgressBar bar
    )
    {
        Queue<(DateTime Local, double[] Values)> latest = [];
        var incomplete = 0L;
        var older = 0L;
        var replay = new Replay(detection.With([group], []), _ => { }, bar.Tell, done => bar.Show("read", done))
        {
            Learner = new IdleLearner(),
        };
        replay.Sampled = (engine, sample) =>
        {
            if (sample.Values.Any(double.IsNaN))
                incomplete++;
            else
                latest.Enqueue((engine.Sink.Calendar.ToLocal(sample.Time).DateTime, [.. sample.Values]));
            if (latest.Count > History.MaxSamples && latest.TryDequeue(out _))
                older++;
        };
        replay.Run(paths, signals, null);
        if (incomplete > 0)
            bar.Tell($"Left out {Words.Count(incomplete, "sample")} in which a signal was missing.");
        if (older > 0)
            bar.Tell($"Left out the oldest {Words.Count(older, "sample")}; set 'every' to cover a longer time.");
        if (latest.Count < History.MinSamples)
        {
            throw new InputException(
                $"training needs {History.MinSamples} samples with all of {string.Join(", ", group.Sensors)}, "
                    + $"and there are {latest.Count}"
            );
        }
        var history = new History(group.Sensors.Count);
        foreach (var (local, values) in latest)
            history.Add(local, values);
        return history;
    }

    /// <summary>The replay only aligns the samples.</summary>
    private sealed class IdleLearner : ILearner
    {
        public void Run(Action<CancellationToken> work) { }
    }
}
