using Unsmear.Blurs;
using Unsmear.Estimation.Maps;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// A smooth field, plus the local mean of what the samples add to it. Where they say little, the field stands.
/// </summary>
internal sealed class DepthFit
{
    // How far a sample reaches, in nodes.
    private const double Reach = 0.7;

    // One wrong sample may pull by no more than this share of the length.
    private const double Farthest = 0.5;

    // The field counts as much as this share of the mean weight.
    private const float Stiffness = 0.3f;

    private readonly SmoothField field;
    private readonly Box whole;
    private readonly Smear step;
    private readonly SmearField added;

    public DepthFit(SmoothField field, IReadOnlyList<SmearSample> samples, Box whole, double spacing)
    {
        var weights = new Plane((int)(whole.Width / spacing) + 2, (int)(whole.Height / spacing) + 2);
        (this.field, this.whole, step) = (
            field,
            whole,
            new Smear((whole.Width - 1.0) / (weights.Width - 1), (whole.Height - 1.0) / (weights.Height - 1))
        );
        (Plane across, Plane down) = (weights.Blank(), weights.Blank());
        foreach ((Smear place, Smear smear, double weight) in samples)
        {
            (int x, int y) = (
                Math.Clamp((int)Math.Round(place.X / step.X), 0, weights.Width - 1),
                Math.Clamp((int)Math.Round(place.Y / step.Y), 0, weights.Height - 1)
            );
            Smear more = smear.Like(field.At(place)) - field.At(place);
            more *= weight * Math.Min(1, Farthest * (field.At(place).Length + 2) / (more.Length + 1e-9));
            (weights[x, y], across[x, y], down[x, y]) = (
                weights[x, y] + (float)weight,
                across[x, y] + (float)more.X,
                down[x, y] + (float)more.Y
            );
        }

        var floor = Lane.Of((float)((Stiffness * weights.Mean()) + 1e-9));
        added = new SmearField(Mean(across), Mean(down));

        Plane Mean(Plane sums) =>
            sums.Gaussian(Reach).Map(weights.Gaussian(Reach), (sum, weight) => sum / (weight + floor));
    }

    public Smear At(Smear place) =>
        field.At(place)
        + new Smear(
            added.X.Sample(place.X / step.X, place.Y / step.Y),
            added.Y.Sample(place.X / step.X, place.Y / step.Y)
        );

    public FieldBlur ToBlur() =>
        SmoothField.Sampled(whole, added.X.Width, added.X.Height, (column, row) =>
            At(new Smear(column * step.X, row * step.Y))
        );
}
