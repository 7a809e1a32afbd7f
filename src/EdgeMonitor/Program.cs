using System.CommandLine;
using EdgeMonitor.Commands;

RootCommand root = new("Watches cold rooms and conveyors, and publishes what goes wrong over MQTT.")
{
    DemoCommand.Create(),
    RunCommand.Create(),
    CheckCommand.Create(),
    ReplayCommand.Create(),
    AnalyzeCommand.Create(),
};
return await CommandLine.RunAsync(root, args);
