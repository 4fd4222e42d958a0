namespace Unsmear.Training.Samples;

/// <summary>
/// The latest shots. A shot costs more than a step of training on it, so each is drawn several times.
/// </summary>
/// <param name="take">Makes a shot.</param>
/// <param name="uses">How often a shot is drawn on average.</param>
/// <param name="random">The draws.</param>
internal sealed class Pool<T>(Func<T> take, int uses, Random random)
{
    private const int Capacity = 600;

    private readonly List<T> shots = [];
    private int drawn;

    public T Next()
    {
        if (drawn++ % uses == 0 || shots.Count < Capacity / 10)
        {
            shots.Add(take());
            shots.RemoveRange(0, Math.Max(0, shots.Count - Capacity));
        }

        return shots[random.Next(shots.Count)];
    }
}
