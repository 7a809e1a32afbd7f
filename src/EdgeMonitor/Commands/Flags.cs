using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Commands;

internal static class Flags
{
    public static Option<T?> Number<T>(
        string name,
        string helpName,
        string description,
        string expected,
        NumberStyles style,
        Func<T, bool> isAllowed
    )
        where T : struct, INumber<T>
    {
        return Parsed(name, helpName, description, expected, Parse);

        T? Parse(string text)
        {
            if (T.TryParse(text, style, CultureInfo.InvariantCulture, out var number) && isAllowed(number))
                return number;
            return null;
        }
    }

    /// <summary>A flag with a form of its own; <paramref name="parse"/> returns null to refuse a value.</summary>
    public static Option<T?> Parsed<T>(
        string name,
        string helpName,
        string description,
        string expected,
        Func<string, T?> parse
    )
    {
        return new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = Parse,
        };

        T? Parse(ArgumentResult given)
        {
            var value = parse(given.Tokens[0].Value);
            if (value is null)
                given.AddError($"{name}: expected {expected}, found {PlainText.Excerpt(given.Tokens[0].Value)}");
            return value;
        }
    }
}
