using EdgeMonitor.Core.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace EdgeMonitor.Core.Settings;

/// <summary>Turns YAML text into nodes, within fixed bounds on nesting and size.</summary>
internal sealed class YamlTree
{
    public const int MaxDepth = 16;
    public const int MaxValues = 500_000;

    /// <summary>An alias counts in full, since whatever reads or quotes the value does so each time.</summary>
    public const int MaxCharacters = 16_000_000;

    private const string NeedsQuotes = "a value that starts with * needs quotes around it";
    private const string Misaligned = "check that this line is indented like its neighbours, and is 'key: value'";

    /// <summary>
    /// The keys that name sensors, contacts and places. Other text, such as a password, a path or a topic, has to stay
    /// exactly as it is written.
    /// </summary>
    private static readonly HashSet<string> NameKeys =
    [
        .. "match alias sensor sensors probes id name zone against of subjects inputs button in_service".Split(' '),
        .. "contact door defrost compressor power running ready set_point eye eyes location locations exits".Split(' '),
    ];

    private readonly Parser _parser;
    private readonly List<ConfigProblem> _problems;
    private readonly Dictionary<string, Anchored> _anchors = [];
    private int _values;
    private int _characters;
    private int _deepest;

    private YamlTree(string text, List<ConfigProblem> problems)
    {
        _parser = new Parser(new StringReader(text));
        _problems = problems;
    }

    /// <summary>The document's root, or null after adding the syntax error to <paramref name="problems"/>.</summary>
    public static ConfigNode? Parse(string text, List<ConfigProblem> problems)
    {
        var tree = new YamlTree(text, problems);
        try
        {
            return tree.ReadDocument();
        }
        catch (YamlException error) when (error.Message.Contains(" tab", StringComparison.Ordinal))
        {
            // The parser points at the entry before the tab.
            var lines = text.Split('\n');
            var tabbed = Array.FindIndex(lines, (int)error.Start.Line - 1, line =>
                line.TrimStart(' ').StartsWith('\t')
            );
            var number = tabbed < 0 ? (int)error.End.Line : tabbed + 1;
            problems.Add(new(number, "not valid YAML: indent with spaces, not tabs"));
        }
        catch (YamlException error) when (error.Message.Contains("anchor or alias", StringComparison.Ordinal))
        {
            problems.Add(new((int)error.End.Line, $"not valid YAML: {NeedsQuotes}"));
        }
        catch (YamlException error) when (IsMisaligned(error))
        {
            problems.Add(new((int)error.End.Line, $"not valid YAML: {Misaligned}"));
        }
        catch (YamlException error)
        {
            problems.Add(new((int)error.End.Line, $"not valid YAML: {error.Message}"));
        }
        catch (InvalidOperationException)
        {
            // YamlDotNet's scanner fails this way on some unclosed brackets.
            problems.Add(
                new((int)(tree._parser.Current?.End.Line ?? 1), "not valid YAML: a bracket or quote is not closed")
            );
        }

        return null;
    }

    private static bool IsMisaligned(YamlException error) =>
        error.Message.Contains("While parsing a block", StringComparison.Ordinal)
        || error.Message.Contains("found invalid mapping", StringComparison.Ordinal);

    private ConfigNode ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            return new ConfigMap(1, []);
        var root = ReadNode(0, holdsNames: false);
        _parser.Consume<DocumentEnd>();
        if (_parser.Accept<DocumentStart>(out var second))
            throw Refusal(second, "the file holds a second document; remove the '---'");
        return root;
    }

    private ConfigNode ReadNode(int depth, bool holdsNames)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value.Value, out var anchored))
                throw Refusal(alias, NeedsQuotes);
            Count(alias, anchored.Values, anchored.Characters, depth + anchored.Levels);
            return anchored.Node;
        }

        var valuesBefore = _values;
        var charactersBefore = _characters;
        var deepestBefore = _deepest;
        _deepest = depth;
        var start = _parser.Consume<NodeEvent>();
        Count(start, values: 1, (start as Scalar)?.Value.Length ?? 0, depth);
        var line = (int)start.Start.Line;
        ConfigNode node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new ConfigScalar(line, null),
            Scalar scalar when holdsNames => new ConfigScalar(line, Names.Normal(scalar.Value)),
            Scalar scalar => new ConfigScalar(line, scalar.Value),
            SequenceStart => ReadList(line, depth, holdsNames),
            _ => ReadMap(line, depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = new Anchored(
                node,
                _values - valuesBefore,
                _characters - charactersBefore,
                _deepest - depth
            );
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private ConfigList ReadList(int line, int depth, bool holdsNames)
    {
        List<ConfigNode> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadNode(depth + 1, holdsNames));
        return new(line, items);
    }

    private ConfigMap ReadMap(int line, int depth)
    {
        List<ConfigEntry> entries = [];
        Dictionary<string, int> firstLines = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadNode(depth + 1, holdsNames: true);
            var value = ReadNode(depth + 1, key is ConfigScalar { Text: { } word } && NameKeys.Contains(word));
            if (key is not ConfigScalar { Text: { } name })
                _problems.Add(new(key.Line, "a key must be a plain word"));
            else if (firstLines.TryAdd(name, key.Line))
                entries.Add(new(key.Line, name, value));
            else
                _problems.Add(new(key.Line, $"'{name}' is already set on line {firstLines[name]}"));
        }

        return new(line, entries);
    }

    private void Count(ParsingEvent at, int values, int characters, int depth)
    {
        _values += values;
        _characters += characters;
        _deepest = Math.Max(_deepest, depth);
        if (_values > MaxValues)
            throw Refusal(at, $"more than {MaxValues} values");
        if (_characters > MaxCharacters)
            throw Refusal(at, $"its aliases expand to more than {MaxCharacters:N0} characters");
        if (depth > MaxDepth)
            throw Refusal(at, $"nested more than {MaxDepth} levels deep");
    }

    private static YamlException Refusal(ParsingEvent at, string message) => new(at.Start, at.End, message);

    /// <summary>A node that an alias can stand for, and what it adds to the document each time.</summary>
    private sealed record Anchored(ConfigNode Node, int Values, int Characters, int Levels);
}
