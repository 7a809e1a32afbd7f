using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Outputs.Notifying;

namespace EdgeMonitor.Outputs.Sms;

/// <summary>A modem's AT port, and the numbers to text through it.</summary>
internal sealed record SmsOptions(string Port, int Baud, IReadOnlyList<string> To)
{
    private const int MaxNumbers = 10;
    private const int MaxDigits = 20;

    // Each message costs money.
    private static readonly TimeSpan UsualSpacing = TimeSpan.FromSeconds(30);

    // On a weak signal a modem can take a minute over each.
    private static readonly TimeSpan UsualTimeout = TimeSpan.FromMinutes(3);

    public static NotifyType Type { get; } = new("sms", Read);

    private static NotifyOptions Read(ConfigReader config, NotifyEntry entry)
    {
        config.Require("port");
        var baud = config.Integer("baud", 50, 4_000_000) ?? 115_200;
        SmsOptions sms = new(config.FilePath("port") ?? "", baud, ReadNumbers(config));
        NotifyOptions options = new(entry, (_, log) => new SmsOutput(sms, log), UsualSpacing, UsualTimeout);
        return options.WithPaceFrom(config) with { Port = (sms.Port, config.Line) };
    }

    private static List<string> ReadNumbers(ConfigReader config)
    {
        List<string> numbers =
        [
            .. config.Texts("to").Select(text => text.Replace(" ", "").Replace("-", "")).Distinct(),
        ];
        if (numbers.Count is 0 or > MaxNumbers)
            config.Error("to", $"list from 1 to {MaxNumbers} phone numbers");
        foreach (var number in numbers.Where(number => !IsNumber(number)))
            config.Error("to", $"expected a phone number such as +447700900123, found {PlainText.Excerpt(number)}");
        return numbers;
    }

    private static bool IsNumber(string text)
    {
        if (text.StartsWith('+'))
            text = text[1..];
        return text.Length is > 0 and <= MaxDigits && text.All(char.IsAsciiDigit);
    }
}
