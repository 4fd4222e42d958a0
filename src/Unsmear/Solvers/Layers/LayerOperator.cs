using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// A thing F with the outline a over a background B, on a canvas of twice the height: F above and B below. Above it
/// gives Blur(a·F) + (1 − Blur(a))·B, which is the picture, and below B itself, which is the empty view if there is
/// one.
/// </summary>
internal sealed class LayerOperator : IBlurOperator, IPreconditioner
{
    // The outline fills the smear's zeros a little, so the preconditioner must not count on clean ones.
    private const float Fill = 0.02f;

    private readonly Plane outline,
        half,
        stiffness;
    private readonly ConvolutionOperator blur;
    private readonly MeanFilter front;
    private readonly float emptyTrust;

    /// <param name="outline">The outline, on one half of the canvas.</param>
    /// <param name="smear">The thing's smear.</param>
    /// <param name="emptyTrust">The weight of the empty view.</param>
    public LayerOperator(Plane outline, LineBlur smear, float emptyTrust)
    {
        Spectrum response = ((IConvolution)smear).Response(outline.Width, outline.Height);
        (this.outline, half, stiffness, blur, this.emptyTrust) = (
            outline,
            outline.Blank(),
            outline.Blank(),
            new ConvolutionOperator(response),
            emptyTrust
        );
        (float dx, float dy) = ((float)smear.Smear.X, (float)smear.Smear.Y);
        front = new MeanFilter(
            response.Map(
                (gain, fx, fy) =>
                    new ComplexLanes(
                        (Square(gain.Re) * (1 - Fill)) + (LineBlur.Envelope((fx * dx) + (fy * dy)) * Fill),
                        Lanes.Zero
                    )
            )
        );
        blur.Apply(outline, half);
        Open = half.Map(cover => Clamp(Lanes.One - cover, 0, 1));
    }

    /// <summary>The share of the exposure for which each pixel saw the background.</summary>
    public Plane Open { get; }

    public void Apply(Plane scene, Plane blurred)
    {
        Work.Rows(half, y => Multiply(half.Vectors(y), scene.Vectors(y), outline.Vectors(y)));
        blur.Apply(half, half);
        Work.Rows(half, y =>
        {
            MultiplyAdd(blurred.Vectors(y), scene.Vectors(half.Height + y), Open.Vectors(y), half.Vectors(y));
            scene.Row(half.Height + y).CopyTo(blurred.Row(half.Height + y));
        });
    }

    public void ApplyAdjoint(Plane blurred, Plane scene)
    {
        Work.Rows(half, y => blurred.Row(y).CopyTo(half.Row(y)));
        blur.ApplyAdjoint(half, half);
        Work.Rows(half, y =>
        {
            MultiplyAdd(
                scene.Vectors(half.Height + y),
                blurred.Vectors(y),
                Open.Vectors(y),
                blurred.Vectors(half.Height + y)
            );
            Multiply(scene.Vectors(y), half.Vectors(y), outline.Vectors(y));
        });
    }

    public void Prepare(float smooth, float near)
    {
        front.Prepare(smooth, near);
        stiffness.Set(Open, open => Lanes.One / (Square(open) + Of(emptyTrust + (4 * smooth) + near)));
    }

    void IPreconditioner.Apply(Plane residual, Plane target)
    {
        Work.Rows(half, y => residual.Row(y).CopyTo(half.Row(y)));
        front.Apply(half, half);
        Work.Rows(half, y =>
        {
            half.Row(y).CopyTo(target.Row(y));
            Multiply(target.Vectors(half.Height + y), residual.Vectors(half.Height + y), stiffness.Vectors(y));
        });
    }

    private static void Multiply(Span<Lanes> to, Span<Lanes> a, Span<Lanes> b)
    {
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = a[i] * b[i];
        }
    }

    private static void MultiplyAdd(Span<Lanes> to, Span<Lanes> a, Span<Lanes> b, Span<Lanes> c)
    {
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = MulAdd(a[i], b[i], c[i]);
        }
    }
}
