using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>
/// Is shown each tile with its restored colours, in which white is 1. Under a rough kernel it sees them before the
/// learned prior does, since that pulls a wreck back from black and white without mending it.
/// </summary>
internal delegate void Inspector(MaskedImage tile, Plane[] restored);

/// <summary>Who follows a restoration.</summary>
/// <param name="Progress">Told the share of the work that is done.</param>
/// <param name="Inspect">Shown the tiles, on any thread.</param>
internal readonly record struct Watchers(Action<double>? Progress, Inspector? Inspect = null);
