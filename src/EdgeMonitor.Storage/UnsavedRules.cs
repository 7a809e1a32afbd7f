namespace EdgeMonitor.Storage;

/// <summary>Changes of rules that wait for the disk.</summary>
internal sealed class UnsavedRules
{
    /// <summary>Past this, the time that they span is stored as one whose rules are not known.</summary>
    private const int MaxChanges = 32;

    private readonly List<StoredRules> _changes = [];

    public List<StoredRules> All => [.. _changes];

    public void Add(StoredRules rules)
    {
        if (_changes.Count == MaxChanges)
        {
            var unknown = _changes[0] with { Text = "" };
            _changes.Clear();
            _changes.Add(unknown);
        }

        _changes.Add(rules);
    }

    public void Remove(List<StoredRules> saved) => _changes.RemoveAll(saved.Contains);
}
