using System.Collections.Concurrent;
using System.IO.Ports;
using System.Text;

namespace EdgeMonitor.Outputs.Sms;

/// <summary>A modem's answer: the lines before its last, and the last if that is an error.</summary>
internal sealed record AtAnswer(IReadOnlyList<string> Lines, string? Error)
{
    /// <summary>What follows a prefix such as <c>+CPIN:</c>; null if no line has it.</summary>
    public string? After(string prefix) =>
        Lines.FirstOrDefault(line => line.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..].Trim();
}

/// <summary>The commands and answers of ITU-T V.250 on a serial port, which it holds while it is open.</summary>
internal sealed class AtPort : IDisposable
{
    // Past these, what a port says is no answer to a command, and the oldest goes.
    private const int MaxLines = 32;
    private const int MaxLineLength = 512;

    // Outputs that share a modem take turns. It is bounded by the ports that have been configured.
    private static readonly ConcurrentDictionary<string, SemaphoreSlim> Turns = [];

    private readonly SerialPort _port;
    private readonly SemaphoreSlim _turn;

    private AtPort(SerialPort port, SemaphoreSlim turn)
    {
        _port = port;
        _turn = turn;
    }

    public static async Task<AtPort> OpenAsync(string path, int baud, CancellationToken abort)
    {
        var turn = Turns.GetOrAdd(path, _ => new(1));
        await turn.WaitAsync(abort);
        AtPort opened = new(new(path, baud), turn);
        try
        {
            opened._port.Open();
            opened.RaiseHandshakeLines();
            return opened;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            opened.Dispose();
            throw new IOException(ExplainRefusal(path, error));
        }
    }

    public async Task<AtAnswer> AskAsync(string command, CancellationToken abort)
    {
        await WriteAsync($"{command}\r", abort);
        return await ReadAnswerAsync(abort);
    }

    public async Task WriteAsync(string text, CancellationToken abort) =>
        await _port.BaseStream.WriteAsync(Encoding.ASCII.GetBytes(text), abort);

    /// <summary>Reads up to a final result, or to the prompt for a message.</summary>
    public async Task<AtAnswer> ReadAnswerAsync(CancellationToken abort)
    {
        List<string> lines = [];
        while (true)
        {
            var line = await ReadLineAsync(abort);
            if (line is "OK" or ">")
                return new(lines, Error: null);
            if (line is "ERROR" or ['+', 'C', 'M', 'S' or 'E', ' ', 'E', 'R', 'R', ..])
                return new(lines, line);
            if (lines.Count == MaxLines)
                lines.RemoveAt(0);
            lines.Add(line);
        }
    }

    public void DiscardInput() => _port.DiscardInBuffer();

    public void Dispose()
    {
        try
        {
            _port.Dispose();
        }
        catch (IOException)
        {
            // Closing flushes, which fails on a modem that is gone.
        }

        _turn.Release();
    }

    private static string ExplainRefusal(string path, Exception error)
    {
        if (!Path.Exists(path))
            return $"{path} does not exist; is the modem plugged in?";
        var cause = (error.InnerException ?? error).Message;
        const string Remedy = "the user has to be in dialout, and ModemManager must leave the port alone";
        return $"cannot open {path}: {cause}; {Remedy}";
    }

    private void RaiseHandshakeLines()
    {
        try
        {
            _port.DtrEnable = true;
            _port.RtsEnable = true;
        }
        catch (IOException)
        {
            // A three-wire UART and a pseudo-terminal have none.
        }
    }

    private async Task<string> ReadLineAsync(CancellationToken abort)
    {
        StringBuilder line = new();
        var next = new byte[1];
        while (line is not ['>'])
        {
            await _port.BaseStream.ReadExactlyAsync(next, abort);
            var letter = (char)next[0];
            if (letter is '\r' or '\n' && line.Length > 0)
                break;
            var isLeadingSpace = line.Length == 0 && char.IsWhiteSpace(letter);
            if (!isLeadingSpace && line.Length < MaxLineLength)
                line.Append(letter);
        }

        return line.ToString();
    }
}
