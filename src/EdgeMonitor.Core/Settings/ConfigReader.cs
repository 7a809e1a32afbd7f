using System.Globalization;

namespace EdgeMonitor.Core.Settings;

/// <summary>
/// Reads one mapping of the configuration. A getter returns null for a key that is absent or wrong, and records what is
/// wrong, so one pass finds every error. A key that no getter asked for is reported as unknown: always ask for every
/// key.
/// </summary>
internal sealed class ConfigReader
{
    private readonly ConfigMap _map;
    private readonly string _path;
    private readonly List<ConfigProblem> _problems;
    private readonly List<string> _known = [];

    private ConfigReader(ConfigMap map, string path, List<ConfigProblem> problems)
    {
        _map = map;
        _path = path;
        _problems = problems;
    }

    /// <summary>
    /// Told of each key that is asked for and the form expected of it, from which the JSON Schema is made.
    /// </summary>
    public static AsyncLocal<Action<KeyUse>?> Watcher { get; } = new();

    public int Line => _map.Line;

    /// <summary>The keys that are written, for a mapping whose keys are the user's own names.</summary>
    public IEnumerable<string> Keys => _map.Entries.Select(entry => entry.Key);

    public static (T Value, IReadOnlyList<ConfigProblem> Problems) Read<T>(string yaml, Func<ConfigReader, T> read)
    {
        List<ConfigProblem> problems = [];
        var value = ReadMap(YamlTree.Parse(yaml, problems) ?? new ConfigMap(1, []), "", problems, read);
        return (value, [.. problems.Distinct().OrderBy(problem => problem.Line)]);
    }

    /// <summary>Lets a reload tell whether some keys, or with none given the whole mapping, have changed.</summary>
    public Secret Fingerprint(params IEnumerable<string> keys)
    {
        if (!keys.Any())
            return new(_map.Fingerprint());
        return new(new ConfigMap(Line, [.. _map.Entries.Where(entry => keys.Contains(entry.Key))]).Fingerprint());
    }

    public bool Has(string key) => Find(key) is not null;

    /// <summary>Whether the key holds a mapping, for keys that take a short or a long form.</summary>
    public bool HasSection(string key) => Find(key, "section") is ConfigMap;

    public string? Text(string key) => CheckedText(key, "text", text => text.Length > 0);

    /// <summary>Null, after an error that says what is expected, for text that is not valid.</summary>
    public string? CheckedText(string key, string expected, Func<string, bool> isValid) =>
        Value(key, expected, text => isValid(text) ? text : null);

    /// <summary>The text, or an empty one after recording that it is missing.</summary>
    public string RequiredText(string key)
    {
        Require(key);
        return Text(key) ?? "";
    }

    public void Require(string key)
    {
        if (!Has(key))
            Error(null, $"'{key}' is missing");
    }

    public double? Number(string key, double min = double.MinValue, double max = double.MaxValue)
    {
        var expected = "a number" + Range(min, max, double.MaxValue);
        return Read(key, "number", expected, text => Within(ParseNumber(text), min, max));
    }

    public int? Integer(string key, int min = 0, int max = int.MaxValue)
    {
        var expected = "a whole number" + Range(min, max, int.MaxValue);
        return Read(key, "integer", expected, text => Within(ParseInteger(text), min, max));
    }

    public bool? Flag(string key) => Read(key, "flag", "true or false", ParseFlag);

    public TimeSpan? Duration(string key, TimeSpan min = default)
    {
        var expected = "a duration such as 90s, 30m or 2h";
        if (min > TimeSpan.Zero)
            expected += $", at least {min.TotalSeconds}s";
        return Read(key, "duration", expected, text => Within(Quantities.Duration(text), min, TimeSpan.MaxValue));
    }

    public long? Bytes(string key, long min)
    {
        var expected = $"a size such as 500KB or 10MB, at least {min / 1024}KB";
        return Value(key, expected, text => Within(Quantities.Bytes(text), min, long.MaxValue));
    }

    /// <summary>Whether the key is written as <c>off</c>, for settings that can be switched off.</summary>
    public bool IsOff(string key) =>
        Find(key, "off") is ConfigScalar { Text: { } text }
        && text.ToLowerInvariant() is "off" or "false" or "no" or "never";

    /// <summary>One of the given words, in the spelling given here.</summary>
    public string? Choice(string key, params IReadOnlyList<string> words) =>
        Read(
            key,
            "choice",
            $"one of {string.Join(", ", words)}",
            text => words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)),
            words
        );

    public T? Choice<T>(string key, params (string Word, T Value)[] choices)
        where T : struct
    {
        if (Choice(key, [.. choices.Select(choice => choice.Word)]) is not { } word)
            return null;
        return choices.First(choice => choice.Word == word).Value;
    }

    /// <summary>
    /// A single value in a form of the caller's own; <paramref name="parse"/> returns null to refuse it.
    /// </summary>
    public T? Value<T>(string key, string expected, Func<string, T?> parse) => Read(key, "text", expected, parse);

    /// <summary>A list of names; a single name counts as a list of one.</summary>
    public IReadOnlyList<string> Texts(string key)
    {
        List<string> texts = [];
        var items = Find(key, "names") switch
        {
            null => [],
            ConfigList list => list.Items,
            var one => [one],
        };
        foreach (var item in items)
        {
            if (item is ConfigScalar { Text: { Length: > 0 } text })
                texts.Add(text);
            else
                _problems.Add(new(item.Line, $"{PathOf(key)}: expected a name, found {Describe(item)}"));
        }

        return texts;
    }

    /// <summary>A nested mapping. An absent one is read as empty, which gives its defaults.</summary>
    public T Section<T>(string key, Func<ConfigReader, T> read) =>
        ReadMap(Find(key, "section") ?? new ConfigMap(Line, []), PathOf(key), _problems, read);

    public IReadOnlyList<T> List<T>(string key, Func<ConfigReader, T> read)
    {
        var node = Find(key, "list");
        if (node is ConfigList list)
        {
            return
            [
                .. list.Items.Select((item, index) => ReadMap(item, $"{PathOf(key)}[{index + 1}]", _problems, read)),
            ];
        }
        if (node is not null)
            Error(key, $"expected a list, each entry starting with '- ', found {Describe(node)}");
        return [];
    }

    /// <summary>
    /// Records an error at a key's line, or at the mapping's own where <paramref name="key"/> is null.
    /// </summary>
    public void Error(string? key, string message) => Add(key, message, isError: true);

    public void Warn(string? key, string message) => Add(key, message, isError: false);

    /// <summary>
    /// Stops the remaining keys being reported as unknown, when an earlier error leaves their meaning open.
    /// </summary>
    public void SkipRest() => _known.AddRange(Keys);

    private static T ReadMap<T>(ConfigNode node, string path, List<ConfigProblem> problems, Func<ConfigReader, T> read)
    {
        if (node is not (ConfigMap or ConfigScalar { Text: null }))
        {
            var found = node is ConfigList ? "a list" : "a single value";
            problems.Add(new(node.Line, Prefixed(path, $"expected 'key: value' settings, found {found}")));
            problems = [];
        }

        var reader = new ConfigReader(node as ConfigMap ?? new(node.Line, []), path, problems);
        var value = read(reader);
        foreach (var unknown in reader._map.Entries.Where(entry => !reader._known.Contains(entry.Key)))
            problems.Add(new(unknown.Line, Prefixed(path, $"unknown key '{unknown.Key}'{reader.HintFor(unknown)}")));
        return value;
    }

    private static T? Within<T>(T? value, T min, T max)
        where T : struct, IComparable<T>
    {
        if (value is { } known && known.CompareTo(min) >= 0 && known.CompareTo(max) <= 0)
            return known;
        return null;
    }

    private static double? ParseNumber(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return number;
        return null;
    }

    private static int? ParseInteger(string text)
    {
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        if (isHex && int.TryParse(text.AsSpan(2), NumberStyles.HexNumber, null, out var number))
            return number;
        if (int.TryParse(text, out number))
            return number;
        return null;
    }

    private static bool? ParseFlag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => null,
        };

    private string HintFor(ConfigEntry unknown)
    {
        // In { above: 8,5 } YAML sees a second key, 5, with no value.
        if (unknown is { Key: [>= '0' and <= '9', ..], Value: ConfigScalar { Text: null } })
            return "; write decimals with a point, not a comma";
        if (unknown.Key.Contains(':'))
            return "; put a space after the colon";
        if (Spelling.Nearest(unknown.Key, _known) is { } nearest)
            return $"; the nearest known key is '{nearest}'";
        return "";
    }

    private T? Read<T>(
        string key,
        string form,
        string expected,
        Func<string, T?> parse,
        IReadOnlyList<string>? words = null
    )
    {
        var node = Find(key, form, words);
        if (node is ConfigScalar { Text: { } text } && parse(text) is { } value)
            return value;
        if (node is not null)
            Error(key, $"expected {expected}, found {Describe(node)}");
        return default;
    }

    private ConfigNode? Find(string key, string? form = null, IReadOnlyList<string>? words = null)
    {
        Watcher.Value?.Invoke(new(PathOf(key), form, words ?? []));
        if (!_known.Contains(key))
            _known.Add(key);
        if (Entry(key)?.Value is { } node and not ConfigScalar { Text: null })
            return node;
        return null;
    }

    private ConfigEntry? Entry(string? key) => _map.Entries.FirstOrDefault(entry => entry.Key == key);

    private void Add(string? key, string message, bool isError)
    {
        var line = Entry(key)?.Line ?? Line;
        _problems.Add(new(line, Prefixed(PathOf(key), message), isError));
    }

    /// <summary>With no key, the path of this section.</summary>
    private string PathOf(string? key)
    {
        if (key is null)
            return _path;
        if (_path.Length == 0)
            return key;
        return $"{_path}.{key}";
    }

    private static string Prefixed(string path, string message)
    {
        if (path.Length == 0)
            return message;
        return $"{path}: {message}";
    }

    /// <param name="unbounded">The largest number of its type, which is no bound worth naming.</param>
    private static string Range(double min, double max, double unbounded) =>
        (min > double.MinValue, max < unbounded) switch
        {
            (false, false) => "",
            (true, false) => $" of {min} or more",
            (false, true) => $" up to {max}",
            (true, true) => $" from {min} to {max}",
        };

    private static string Describe(ConfigNode node) =>
        node switch
        {
            ConfigScalar { Text: { Length: > 60 } text } => $"'{text[..60]}...'",
            ConfigScalar { Text: { } text } => $"'{text}'",
            ConfigScalar => "nothing",
            ConfigList => "a list",
            _ => "a mapping",
        };
}
