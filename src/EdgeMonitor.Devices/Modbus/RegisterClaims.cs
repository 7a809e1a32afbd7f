using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>
/// Finds probes on one bus that read the same register, so that one of two places goes unwatched. It is a warning,
/// since a register may be wanted under two names.
/// </summary>
internal sealed class RegisterClaims
{
    private readonly Dictionary<(int Address, int Function, int Register), (string Sensor, int Line)> _readers = [];

    public void Add(ConfigReader entry, ModbusProbe probe)
    {
        var request = probe.Request;
        for (var register = request.First; register < request.End; register++)
        {
            var place = (request.Address, request.Function, register);
            if (_readers.TryAdd(place, (probe.Sensor, entry.Line)))
                continue;
            var (rival, line) = _readers[place];
            var clash = $"{PlainText.Excerpt(probe.Sensor)} reads register {register} at address {request.Address}";
            var advice = "give each probe its own address or register";
            entry.Warn(null, $"{clash}, as does {PlainText.Excerpt(rival)} on line {line}; {advice}");
            return;
        }
    }
}
