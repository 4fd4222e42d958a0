using Unsmear.Blurs;

namespace Unsmear;

/// <summary>A smear in one direction, with a length for every pixel.</summary>
public sealed record LengthMapBlur : VaryingBlur
{
    private readonly double longest,
        mean;

    /// <summary>A blur from a one-channel picture whose values are lengths in pixels.</summary>
    /// <exception cref="UnsmearException">The map has several channels, or a value that is no length.</exception>
    public LengthMapBlur(Picture lengths, double angle = 0)
    {
        ArgumentNullException.ThrowIfNull(lengths);
        Lengths =
            lengths.Channels == 1
                ? lengths.Planes[0].Lasting()
                : throw new UnsmearException($"A length map has one channel, not {lengths.Channels}.");
        for (int y = 0; y < Lengths.Height; y++)
        {
            foreach (
                (int x, float length) in Lengths
                    .Row(y)
                    .ToArray()
                    .Index()
                    .Where(each => !(each.Item >= 0 && each.Item <= Limits.BlurSize))
            )
            {
                Limits.CheckedSize(length, $"length map's value at {x},{y}");
            }
        }

        (Angle, longest, mean) = (Limits.CheckedAngle(angle), Lengths.Range().Greatest, Lengths.Mean());
    }

    /// <inheritdoc/>
    public override double Angle { get; }

    internal Plane Lengths { get; }

    internal override (double X, double Y) Reach => ReachOf(longest, Angle);

    internal override Smear Typical => Smear.Of(mean, Angle);

    internal override bool ChangesNothing => longest == 0;

    /// <inheritdoc/>
    public override string Describe() =>
        FormattableString.Invariant($"a smear of {Lengths.Range().Least:0.#} to {longest:0.#} px at {Angle:0.#}°");

    /// <summary>Whether both have the same map and direction.</summary>
    public bool Equals(LengthMapBlur? other) =>
        other is not null && Angle == other.Angle && Lengths.SameAs(other.Lengths);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Angle, mean);

    internal override void CheckFits(Box picture) => CheckSize("length map is", Lengths.Width, Lengths.Height, picture);

    internal override SmearField Field(Box box) =>
        SmearField.Along(Angle, Lengths.Window(box.X, box.Y, box.Width, box.Height));
}
