namespace EdgeMonitor.Core.Text;

/// <summary>
/// Gives the same string, in its normal spelling, for the same name, so that steady input allocates nothing. When full
/// it starts afresh, which costs allocations and loses nothing.
/// </summary>
internal sealed class NamePool
{
    /// <summary>The longest sensor, eye, item or location name, in characters.</summary>
    public const int MaxNameLength = 128;
    private const int Capacity = 32_768;

    private readonly List<(string Written, string Normal)> _names = [];
    private readonly Dictionary<string, int> _numbers = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _numbersBySpan;
    private int _latest;

    public NamePool() => _numbersBySpan = _numbers.GetAlternateLookup<ReadOnlySpan<char>>();

    public string Get(ReadOnlySpan<char> name)
    {
        // Names mostly come round in the same order, which spares the look-up.
        _latest++;
        var isNext = _latest < _names.Count && name.SequenceEqual(_names[_latest].Written);
        if (!isNext && !_numbersBySpan.TryGetValue(name, out _latest))
            Add(name.ToString());
        return _names[_latest].Normal;
    }

    private void Add(string written)
    {
        if (_names.Count == Capacity)
        {
            _names.Clear();
            _numbers.Clear();
        }

        _latest = _names.Count;
        _numbers.Add(written, _latest);
        _names.Add((written, Names.Normal(written)));
    }
}
