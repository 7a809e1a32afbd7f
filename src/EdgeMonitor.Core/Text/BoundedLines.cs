using System.Text;

namespace EdgeMonitor.Core.Text;

/// <summary>Splits text at line feeds, and gives up on an endless line.</summary>
internal sealed class BoundedLines(TextReader reader, int maxLength)
{
    private readonly char[] _block = new char[4096];
    private readonly StringBuilder _line = new();
    private ReadOnlyMemory<char> _unread;

    /// <summary>Null at the end. A line that is too long comes back unfinished, but still too long.</summary>
    public string? Read()
    {
        _line.Clear();
        while (_line.Length <= maxLength)
        {
            if (_unread.IsEmpty)
                _unread = _block.AsMemory(0, reader.Read(_block, 0, _block.Length));
            if (_unread.IsEmpty && _line.Length == 0)
                return null;
            if (_unread.IsEmpty)
                break;

            var end = _unread.Span.IndexOf('\n');
            if (end >= 0)
            {
                _line.Append(_unread[..end]);
                _unread = _unread[(end + 1)..];
                break;
            }

            _line.Append(_unread);
            _unread = default;
        }

        return _line.ToString();
    }
}
