using System.Collections.Concurrent;
using Unsmear.Estimation.LagSpace;

namespace Unsmear.Estimation.Maps;

/// <summary>What the networks have said of one picture, so that the mixer's map repeats none of the search's.</summary>
internal sealed class MapReadings
{
    private readonly ConcurrentDictionary<int, ConcurrentDictionary<Box, SmearChances>> windows = new();

    /// <summary>The gate's answer, which outlasts every scope.</summary>
    public Plane? Moved { get; set; }

    /// <summary>The windows that have been read at one scale.</summary>
    public ConcurrentDictionary<Box, SmearChances> WindowsAt(int level) => windows.GetOrAdd(level, _ => new());
}
