using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Storage;
using EdgeMonitor.Terminal;
using EdgeMonitor.Web;

namespace EdgeMonitor.Commands;

/// <summary><c>trip start</c>, <c>stop</c>, <c>status</c> and <c>list</c>.</summary>
internal static class TripCommands
{
    private const int Indent = 2;

    public static Command Create()
    {
        Argument<string> action = new("ACTION") { Description = "start, stop, status or list" };
        action.AcceptOnlyFromAmong("start", "stop", "status", "list");
        Argument<string?> reference = new("REFERENCE")
        {
            Description = "Such as an order's number; a trip with none is named by its start",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string?> load = new("--load")
        {
            Description = "For start: the load's profile, such as frozen",
            HelpName = "PROFILE",
        };
        var setPoint = Flags.Number<double>(
            "--set-point",
            "NUMBER",
            "For start: what the load asks for, in the rule's unit",
            "a number such as -20",
            NumberStyles.Float,
            double.IsFinite
        );
        Option<string?> zone = new("--zone")
        {
            Description = "Only this compartment [default: all]",
            HelpName = "NAME",
        };
        Option<string?> by = new("--by") { Description = "Who is acting [default: your user name]", HelpName = "NAME" };
        Option<bool> json = new("--json") { Description = "One line of JSON" };
        ExplainedCommand command = new(
            "trip",
            "Start or end a trip, or list the trips",
            "trip start R-1042 --load frozen --set-point -20",
            "trip stop",
            "trip list"
        )
        {
            action,
            reference,
            load,
            setPoint,
            zone,
            by,
            json,
        };
        var service = new ServiceFlags(command);
        command.SetAction(
            async (parsed, _) =>
            {
                var options = service.Load(parsed);
                if (parsed.GetValue(action) == "list")
                {
                    List(options, parsed.GetValue(reference), parsed.GetValue(json));
                    return CommandLine.Success;
                }

                var compartments = await AskAsync(parsed, options.DataFolder);
                Show(compartments, parsed.GetValue(json));
                if (parsed.GetValue(action) == "start")
                    Warn(compartments, parsed.GetValue(zone));
                return CommandLine.Success;
            }
        );
        return command;

        async Task<JsonNode> AskAsync(ParseResult parsed, string dataFolder)
        {
            using ServiceClient client = new(dataFolder);
            if (parsed.GetValue(action) == "status")
                return (await client.AskAsync("/api/overview?sensors=0"))["compartments"]!;
            if (parsed.GetValue(setPoint) is { } number && !double.IsFinite(number))
                throw new InputException("--set-point: expected a number");
            JsonObject request = new()
            {
                ["action"] = $"{parsed.GetValue(action)}_trip",
                ["reference"] = parsed.GetValue(reference),
                ["load"] = parsed.GetValue(load),
                ["set_point"] = parsed.GetValue(setPoint),
                ["zone"] = parsed.GetValue(zone),
                ["by"] = parsed.GetValue(by) ?? Environment.GetEnvironmentVariable("SUDO_USER") ?? Environment.UserName,
            };
            return await client.AskAsync("/api/commands", request);
        }
    }

    private static void Show(JsonNode compartments, bool isJson)
    {
        if (isJson)
        {
            Console.WriteLine(Json.ToText(compartments));
            return;
        }

        if (compartments.AsArray().Count == 0)
            Screen.Write("No zone takes trips; give a temperature rule 'in_service' or 'equipment: reefer'.");
        foreach (var compartment in compartments.AsArray())
            Screen.Write($"{compartment!["zone"]}: {compartment["text"]}", Indent);
    }

    /// <param name="zone">The one that the command was for; null for all.</param>
    private static void Warn(JsonNode compartments, string? zone)
    {
        const string Remedy = "to give the trip one, repeat the command with --set-point";
        foreach (var compartment in compartments.AsArray())
        {
            var isMeant = zone is null || zone == (string?)compartment!["zone"];
            if (isMeant && compartment!["warning"] is { } warning)
                CommandLine.Tell($"warning: {warning}; {Remedy}");
        }
    }

    private static void List(GatewayOptions options, string? reference, bool isJson)
    {
        var trips = History.Read(options.DataFolder, TripList.Read);
        trips.RemoveAll(trip => trip.Reference != (reference ?? trip.Reference));
        trips.Reverse();
        if (isJson)
            Console.WriteLine(Json.ToText(Json.Array(trips, TripRoutes.Describe)));
        else if (trips.Count == 0)
            Console.WriteLine("No trips are on record.");
        else
            trips.ForEach(trip => Screen.Write(Line(trip, options.Detection.Zone), Indent));
    }

    private static string Line(ListedTrip trip, TimeZoneInfo zone)
    {
        var length = trip.End is { } end ? Words.Duration(end - trip.Start) : "under way";
        var start = $"{TimeZoneInfo.ConvertTime(trip.Start, zone):yyyy-MM-dd HH:mm}";
        return $"{start}  {length, -11}  {trip.Reference, -15}  {trip.Load}";
    }
}
