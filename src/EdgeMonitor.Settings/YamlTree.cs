using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace EdgeMonitor.Settings;

/// <summary>Turns YAML text into nodes, within fixed bounds on nesting and size.</summary>
internal sealed class YamlTree
{
    public const int MaxDepth = 16;
    public const int MaxValues = 500_000;
    private const string NeedsQuotes = "a value that starts with * needs quotes around it";

    private readonly Parser _parser;
    private readonly List<ConfigProblem> _problems;
    private readonly Dictionary<string, (ConfigNode Node, int Values)> _anchors = [];
    private int _values;

    private YamlTree(string text, List<ConfigProblem> problems) => (_parser, _problems) = (new Parser(new StringReader(text)), problems);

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
            var tabbed = Array.FindIndex(lines, (int)error.Start.Line - 1, line => line.TrimStart(' ').StartsWith('\t'));
            problems.Add(new(tabbed < 0 ? (int)error.End.Line : tabbed + 1, "not valid YAML: indent with spaces, not tabs"));
        }
        catch (YamlException error)
        {
            problems.Add(new((int)error.End.Line, $"not valid YAML: {(error.Message.Contains("anchor or alias", StringComparison.Ordinal) ? NeedsQuotes : error.Message)}"));
        }
        catch (InvalidOperationException)
        {
            // YamlDotNet's scanner fails this way on some unclosed brackets.
            problems.Add(new((int)(tree._parser.Current?.End.Line ?? 1), "not valid YAML: a bracket or quote is not closed"));
        }

        return null;
    }

    private ConfigNode ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            return new ConfigMap(1, []);
        var root = ReadNode(0);
        _parser.Consume<DocumentEnd>();
        if (_parser.Accept<DocumentStart>(out var second))
            throw Refusal(second, "the file holds a second document; remove the '---'");
        return root;
    }

    private ConfigNode ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value.Value, out var anchored))
                throw Refusal(alias, NeedsQuotes);
            Count(alias, anchored.Values);
            return anchored.Node;
        }

        var before = _values;
        var start = _parser.Consume<NodeEvent>();
        Count(start, 1);
        if (depth > MaxDepth)
            throw Refusal(start, $"nested more than {MaxDepth} levels deep");
        var line = (int)start.Start.Line;
        ConfigNode node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new ConfigScalar(line, null),
            Scalar scalar => new ConfigScalar(line, scalar.Value),
            SequenceStart => ReadList(line, depth),
            _ => ReadMap(line, depth),
        };
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor.Value] = (node, _values - before);
        return node;
    }

    private ConfigList ReadList(int line, int depth)
    {
        List<ConfigNode> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadNode(depth + 1));
        return new(line, items);
    }

    private ConfigMap ReadMap(int line, int depth)
    {
        List<ConfigEntry> entries = [];
        Dictionary<string, int> firstLines = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (ReadNode(depth + 1), ReadNode(depth + 1));
            if (key is not ConfigScalar { Text: { } name })
                _problems.Add(new(key.Line, "a key must be a plain word"));
            else if (firstLines.TryAdd(name, key.Line))
                entries.Add(new(key.Line, name, value));
            else
                _problems.Add(new(key.Line, $"'{name}' is already set on line {firstLines[name]}"));
        }

        return new(line, entries);
    }

    private void Count(ParsingEvent at, int values)
    {
        if ((_values += values) > MaxValues)
            throw Refusal(at, $"more than {MaxValues} values");
    }

    private static YamlException Refusal(ParsingEvent at, string message) => new(at.Start, at.End, message);
}
