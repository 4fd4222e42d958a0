namespace Unsmear.Numerics;

/// <summary>The last few values that were costly to build, for frames of one size and blur to share.</summary>
internal sealed class RecentlyUsed<TValue>(int most)
    where TValue : class
{
    private readonly List<Entry> entries = [];

    /// <summary>
    /// The value for a key. It is built once however many threads ask, and outlives any <see cref="Recycling"/> scope.
    /// </summary>
    public TValue Get(object key, Func<TValue> build)
    {
        Entry entry;
        lock (entries)
        {
            entry = entries.Find(each => each.Key.Equals(key)) ?? new Entry(key, new Lazy<object>(Lasting));
            entries.Remove(entry);
            entries.RemoveRange(0, Math.Max(0, entries.Count + 1 - most));
            entries.Add(entry);
        }

        return (TValue)entry.Value.Value;

        TValue Lasting()
        {
            using Recycling lasting = Recycling.Suspend();
            return build();
        }
    }

    private sealed record Entry(object Key, Lazy<object> Value);
}
