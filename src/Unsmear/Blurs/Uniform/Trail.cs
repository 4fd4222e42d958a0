namespace Unsmear.Blurs;

/// <summary>Draws the kernel that a moving point leaves.</summary>
internal static class Trail
{
    /// <summary>
    /// Keys's cubic interpolation weight at this distance. Linear weights would also blur sideways; the steeper of the
    /// usual cubics comes closest to a band-limited point.
    /// </summary>
    public static Lanes Cubic(Lanes distance)
    {
        const float A = -0.75f;
        Lanes t = Lane.Min(Lane.Abs(distance), 2);
        return Lane.Choose(
            Lane.Below(t, 1),
            Lane.MulAdd(Lane.MulAdd(t, Lane.Of(A + 2), Lane.Of(-A - 3)), t * t, Lanes.One),
            (t - Lanes.One) * Lane.Square(t - Lane.Of(2)) * A
        );
    }

    /// <summary>
    /// The kernel of a point that dwells at each of these places for the given time, centred on its mean position.
    /// </summary>
    public static Plane Draw(IReadOnlyList<(double X, double Y, double Time)> places)
    {
        double total = places.Sum(place => place.Time);
        (double meanX, double meanY) = (
            places.Sum(place => place.X * place.Time) / total,
            places.Sum(place => place.Y * place.Time) / total
        );
        (int reachX, int reachY) = (
            (int)places.Max(place => Math.Abs(place.X - meanX)) + 2,
            (int)places.Max(place => Math.Abs(place.Y - meanY)) + 2
        );
        var kernel = new Plane((2 * reachX) + 1, (2 * reachY) + 1);
        foreach (var place in places)
        {
            (double x, double y) = (place.X - meanX + reachX, place.Y - meanY + reachY);
            (int left, int top) = ((int)x - 1, (int)y - 1);
            (Lanes across, Lanes down) = (Cubic(Lane.Ramp((float)(left - x))), Cubic(Lane.Ramp((float)(top - y))));
            for (int i = 0; i < 16; i++)
            {
                kernel[left + (i % 4), top + (i / 4)] += (float)(across[i % 4] * down[i / 4] * place.Time / total);
            }
        }

        return kernel;
    }

    /// <summary>The kernel centred on its mean position, at a scale of at most 1 and with no added softness.</summary>
    public static Plane Redrawn(Plane kernel, double scale) =>
        Draw([.. KernelShape.Taps(kernel).Select(tap => (tap.X * scale, tap.Y * scale, tap.Weight))]);

    /// <summary>The kernel in millionths, which keeps its JSON short.</summary>
    public static PathBlur ToBlur(Plane kernel)
    {
        float sum = (float)(kernel.Mean() * kernel.Area);
        return new PathBlur(kernel.Map(weight => (Vector512.Round(weight * (1e6f / sum)) / 1e6f) + Lanes.Zero));
    }
}
