using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Configuration;

/// <summary>
/// Finds names that no source gives, where every source lists what it gives. Such a slip leaves a probe without limits
/// or a phone without alarms. They are warnings, since a device may be added later.
/// </summary>
internal sealed class UnknownNames
{
    private const string SubjectsKey = "subjects";

    /// <summary>The subjects of the gateway's own events, and that of a compartment with no name.</summary>
    private static readonly string[] BuiltInSubjects = ["store", "clock", "gateway", "site"];

    private readonly GatewayOptions _options;
    private readonly List<(string Key, ConfigScalar Value)> _written;
    private readonly HashSet<string> _given;

    private UnknownNames(GatewayOptions options, ConfigNode root)
    {
        _options = options;
        _written = [.. ValuesIn(root, key: "")];
        _given = [.. options.Sources.SelectMany(source => source.Source.AllNames!)];
        _given.UnionWith(Rules.Select(rule => rule.Gauge?.Contact).OfType<string>());
    }

    private IEnumerable<SensorRule> Rules => _options.Detection.Temperature.Rules.Where(rule => !rule.IsImplied);

    /// <param name="yaml">The text that the options were read from.</param>
    public static IEnumerable<ConfigProblem> In(GatewayOptions options, string yaml)
    {
        var areAllListed = options.Sources.Count > 0 && options.Sources.All(each => each.Source.AllNames is not null);
        if (!areAllListed || YamlTree.Parse(yaml, []) is not { } root)
            return [];
        UnknownNames names = new(options, root);
        return [.. names.OfSignals(), .. names.OfSubjects()];
    }

    private static IEnumerable<(string Key, ConfigScalar Value)> ValuesIn(ConfigNode node, string key) =>
        node switch
        {
            ConfigMap map => map.Entries.SelectMany(entry => ValuesIn(entry.Value, entry.Key)),
            ConfigList list => list.Items.SelectMany(item => ValuesIn(item, key)),
            ConfigScalar { Text: not null } value => [(key, value)],
            _ => [],
        };

    private static IEnumerable<string?> SignalsOf(SensorRule rule) =>
        [
            .. rule.Patterns.Where(pattern => pattern != "*"),
            .. rule.Named.Select(named => named.Id),
            .. rule.Defrost?.Contacts.Select(contact => contact.Name) ?? [],
            .. rule.Compressors.Select(contact => contact.Name),
            rule.Door?.Contact.Name,
            rule.Power?.Contact.Name,
            rule.Service?.Contact?.Name,
            rule.Service?.SetPointReading,
        ];

    private static bool MatchesAny(string pattern, HashSet<string> names) =>
        names.Contains(pattern) || names.Any(name => NamePattern.Matches(pattern, name));

    private static ConfigProblem Warning(int line, string problem, string name, IEnumerable<string> candidates)
    {
        if (Spelling.Nearest(name, candidates) is { } nearest)
            problem += $"; the nearest is {PlainText.Excerpt(nearest)}";
        return new(line, problem, IsError: false);
    }

    private IEnumerable<ConfigProblem> OfSignals()
    {
        var belts = _options.Detection.Conveyors.Lines;
        IEnumerable<string?> used =
        [
            .. Rules.SelectMany(SignalsOf),
            .. belts.SelectMany(belt => belt.Eyes.Concat(belt.RunningInputs).Concat(belt.ReadyInputs)),
            .. _options.Sirens.Select(siren => siren.Button),
        ];
        foreach (var name in used.OfType<string>().Distinct().Where(name => !MatchesAny(name, _given)))
        {
            var line = _written.Find(each => each.Value.Text == name).Value?.Line ?? 1;
            yield return Warning(line, $"no source gives the name {PlainText.Excerpt(name)}", name, _given);
        }
    }

    private IEnumerable<ConfigProblem> OfSubjects()
    {
        // Zones, aliases, groups and outputs are subjects too, and each is named somewhere else in the file.
        HashSet<string> subjects =
        [
            .. _written.Where(each => each.Key != SubjectsKey).Select(each => each.Value.Text!),
            .. _options.Sources.Select(source => source.Name),
            .. _options.OutputsBesideUplink.Select(output => output.Name),
            .. _options.Detection.Conveyors.Lines.Select(belt => belt.Name),
            .. BuiltInSubjects,
        ];
        List<string> likely = [.. _given, .. Rules.Select(rule => rule.CompartmentName)];
        foreach (var (_, value) in _written.Where(each => each.Key == SubjectsKey))
        {
            var pattern = value.Text!;
            var isSegment = pattern.Contains(':');
            if (isSegment || MatchesAny(pattern, subjects))
                continue;
            var problem = $"nothing is called {PlainText.Excerpt(pattern)}, so this output is told of no such alarm";
            yield return Warning(value.Line, problem, pattern, likely);
        }
    }
}
