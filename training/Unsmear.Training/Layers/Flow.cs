using Unsmear.Blurs;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Layers;

/// <summary>
/// How one layer moves. At a time t from −½ to ½, a place has moved by its smear · t + bend · (t² − 1/12).
/// </summary>
/// <param name="At">The smear at a place.</param>
/// <param name="IsUniform">Whether that is the same everywhere.</param>
internal sealed record Flow(Func<double, double, Smear> At, bool IsUniform = false)
{
    public static Flow Still { get; } = Of(default);

    public Smear Bend { get; init; }

    /// <summary>A hand's path that is followed as well.</summary>
    public Smear[]? Path { get; private init; }

    /// <summary>The line that is most like the path.</summary>
    private Smear Chord { get; init; }

    /// <summary>
    /// The least number of flashes that light it, as of a flickering lamp or a mean of frames; null for steady light.
    /// </summary>
    public int? Flashes { get; init; }

    public static Flow Of(Smear smear) => new((_, _) => smear, IsUniform: true);

    public static Flow Along(Smear[] path) =>
        Still with
        {
            Path = path,
            Chord = Shutter.KernelOf(path).Typical.Like(path[^1] - path[0]),
        };

    /// <summary>The line that is most like the whole motion of a place.</summary>
    public Smear LineAt(double x, double y) => At(x, y) + Chord;

    /// <summary>The flow of something nearer or further.</summary>
    public Flow Times(double factor) =>
        this with
        {
            At = (x, y) => At(x, y) * factor,
            Bend = Bend * factor,
            Chord = Chord * factor,
            Path = Path?.Select(place => place * factor).ToArray(),
        };

    public Flow Plus(Flow other) =>
        this with
        {
            At = (x, y) => At(x, y) + other.At(x, y),
            IsUniform = IsUniform && other.IsUniform,
        };

    /// <summary>The longest smear in a box, near enough.</summary>
    public double Longest(Box box) =>
        Enumerable
            .Range(0, 9)
            .Max(i => LineAt(box.X + (i % 3 * box.Width / 2), box.Y + (i / 3 * box.Height / 2)).Length);

    /// <summary>What the sensor gathers of planes that lie at a box of the scene.</summary>
    public Plane[] Exposed(Plane[] light, Box box)
    {
        int steps = Path?.Length
            ?? (Flashes is { } flashes ? Math.Max(flashes, (int)(Longest(box) / 3)) : (int)(1.5 * Longest(box)) + 6);
        return this switch
        {
            _ when Longest(box) == 0 => light,
            { IsUniform: true } => Shutter.Along(
                light,
                [.. Enumerable.Range(0, steps).Select(step => Moved(0, 0, step))]
            ),
            _ => Shutter.Swept(light, steps, Moved),
        };

        Smear Moved(double x, double y, int step)
        {
            double time = ((step + 0.5) / steps) - 0.5;
            return (At(box.X + x, box.Y + y) * time) + (Bend * ((time * time) - (1 / 12.0))) + (Path?[step] ?? default);
        }
    }
}
