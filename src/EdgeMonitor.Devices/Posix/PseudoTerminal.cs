using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EdgeMonitor.Devices.Posix;

/// <summary>
/// The device's end of a serial port that exists only in the kernel. Disposing of it unplugs the device.
/// </summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int Flags = Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking;
    private static readonly TimeSpan WritePatience = TimeSpan.FromSeconds(30);

    private readonly PolledFile _master;
    private readonly string? _link;

    // Held open so that the master sees no hang-up while the other program reconnects.
    private readonly SafeFileHandle _port;

    /// <param name="link">A stable name to give the port, as udev does with <c>by-id</c>.</param>
    public PseudoTerminal(string? link = null, CancellationToken stopping = default)
    {
        Span<byte> name = stackalloc byte[128];
        Span<byte> termios = stackalloc byte[256];
        var master = Libc.Open("/dev/ptmx", Flags);
        if (
            master is null
            || Libc.GrantTerminal(master) != 0
            || Libc.UnlockTerminal(master) != 0
            || Libc.TerminalName(master, name, name.Length) != 0
        )
        {
            throw new IOException($"cannot make a pseudo-terminal: {Libc.ErrorText}");
        }
        var node = Encoding.UTF8.GetString(name[..name.IndexOf((byte)0)]);
        _master = new(master, node, stopping);
        _link = link;
        _port = Libc.Open(node, Flags) ?? throw new IOException($"{node}: {Libc.ErrorText}");
        Libc.GetTerminalSettings(_port, termios);
        Libc.MakeRaw(termios);
        Libc.SetTerminalSettings(_port, 0, termios);
        Path = link is null ? node : File.CreateSymbolicLink(link, node).FullName;
    }

    /// <summary>The port for a source to open.</summary>
    public string Path { get; }

    public int Read(Span<byte> buffer, TimeSpan timeout) => _master.Read(buffer, timeout);

    public void Write(ReadOnlySpan<byte> bytes) => _master.Write(bytes, WritePatience);

    /// <summary>Sends as a wire does: what nobody is there to take is lost.</summary>
    public void Offer(ReadOnlySpan<byte> bytes) => Libc.Write(_master.Handle, bytes, bytes.Length);

    public void Write(string text) => Write(Encoding.UTF8.GetBytes(text));

    public void Dispose()
    {
        if (_link is not null && !_port.IsClosed)
            File.Delete(_link);
        _port.Dispose();
        _master.Dispose();
    }
}
