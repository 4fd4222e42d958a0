using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Priors;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers.Lettering;

/// <summary>
/// A piece of blurred text as one channel of standard contrast, on a periodic canvas whose margin was not seen.
/// </summary>
internal sealed class TextProblem : IDataStep
{
    private const int Steps = 8;

    // What is left of a colour beside the mix is mostly noise and JPEG's blocks, and is smoothed by this deviation.
    private const double ColourSoftness = 2;

    private readonly bool isLinear;
    private readonly float level,
        startWeight;
    private readonly ChannelMix mix;
    private readonly Spectrum response;
    private readonly Plane inside;

    /// <param name="stored">The colours as stored, with white at 1.</param>
    /// <param name="blur">The blur.</param>
    /// <param name="isLinear">Whether it happened in linear light.</param>
    /// <param name="margin">The unseen pixels on each side; 0 for a picture that is itself periodic.</param>
    public TextProblem(Plane[] stored, IConvolution blur, bool isLinear, int margin)
    {
        (this.isLinear, mix, Inside) = (isLinear, new ChannelMix(stored), stored[0].Bounds.Moved(margin, margin));
        (int width, int height) = (
            FftSize.AtLeast(Inside.Right + margin, 2),
            FftSize.AtLeast(Inside.Bottom + margin, 2)
        );
        Plane mixed = mix.Of(InLight(stored));
        level = (float)mixed.Mean();
        float greyLevel = (isLinear ? 1 / Srgb.Slope(Of(level))[0] : 1) / 255;
        Contrast = (3 * (float)mixed.Deviation()) + (2.5f * greyLevel);

        // The noise's variance over that of sharp text's gradients, and a floor for the errors of the blur.
        startWeight = (float)Math.Min(0.3, 0.006 + (8 * Math.Pow(Grain.Noise(mixed) / Contrast, 2)));
        Data = Standardised(mixed).Window(-margin, -margin, width, height);
        inside = Data.Blank().Paste(mixed.Blank().Fill(1), margin, margin);
        Burnt = Data.Blank().Paste(mix.Burnt(stored), margin, margin);
        Seen = inside.Map(Burnt, (within, burnt) => within - (burnt * 0.5f));
        response = blur.Response(width, height);
        Facts = TextPrior.Facts(blur, Contrast / greyLevel, level / Contrast, isLinear);
    }

    /// <summary>Where the picture lies on the canvas.</summary>
    public Box Inside { get; }

    /// <summary>What counts as 1 on the canvas.</summary>
    public float Contrast { get; }

    public Plane Data { get; }

    /// <summary>The share of each pixel that says only that the light was at least so bright.</summary>
    public Plane Burnt { get; }

    /// <summary>1 for a pixel that was measured, a half for a burnt-out one, and 0 in the margin.</summary>
    public Plane Seen { get; }

    public float[] Facts { get; }

    /// <summary>The PSF, about the canvas's first pixel.</summary>
    public Plane Psf => Fft.Inverse(response.Map((gain, _, _) => gain));

    /// <summary>Stored colours in the light in which the blur happened.</summary>
    public Plane[] InLight(Plane[] stored) =>
        isLinear ? Array.ConvertAll(stored, colour => colour.Map(Srgb.ToLight)) : stored;

    /// <summary>Other stored colours, mixed and scaled as the data was.</summary>
    public Plane Like(Plane[] stored) => Standardised(mix.Of(InLight(stored)));

    /// <summary>The stored colours that go with a scene. What the mix does not hold of them stays blurred.</summary>
    public Plane[] Coloured(Plane scene, Plane[] stored)
    {
        Plane sharp = scene.Crop(Inside),
            blurred = Data.Crop(Inside),
            detail = ChannelMix.Detail(blurred);
        return Array.ConvertAll(InLight(stored), colour =>
        {
            float gain = (float)(ChannelMix.Detail(colour).MeanProduct(detail) / (detail.MeanProduct(detail) + 1e-12));
            Plane rest = colour.Map(blurred, (v, mixed) => v - (mixed * gain)).Gaussian(ColourSoftness);
            return rest.Set(rest, sharp, (v, mixed) =>
                isLinear ? Srgb.ToStored(MulAdd(mixed, Of(gain), v)) : MulAdd(mixed, Of(gain), v)
            );
        });
    }

    /// <summary>The text prior's scene, with that prior.</summary>
    public (Plane Scene, TextPrior Prior) Solve(CancellationToken cancellation)
    {
        (Plane scene, var prior) = (Start(), new TextPrior(this, Data, Seen, Inside, Facts));
        Solver.Solve(this, [scene], () => prior, cancellation);
        return (scene, prior);
    }

    /// <summary>Tikhonov's solution with the margin unseen.</summary>
    public Plane Start()
    {
        Plane scene = Data.Clone();
        Solver.Solve(this, [scene], () => new TikhonovPrior(startWeight), CancellationToken.None);
        return scene;
    }

    // Preconditioned conjugate gradients. The text prior was trained on just these steps.
    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        using Recycling scope = Recycling.Open();
        Spectrum penalty = response.MapWithLaplacian(
                (_, laplacian) => new((laplacian * smooth) + Of(near), Lanes.Zero)
            ),
            inverse = response.MapWithLaplacian(
                (gain, laplacian) => new(Lanes.One / (gain.Power + (laplacian * smooth) + Of(near + 0.01f)), Lanes.Zero)
            ),
            scratch = response.Unset();
        (Plane way, Plane eased, Plane effect) = (Data.Blank(), Data.Blank(), Data.Blank());
        Plane left = Back(Data.Clone()).Map(Normal(scene), pull, (a, b, more) => a - b + more);
        double before = 1;
        for (int round = 0; round < Steps; round++)
        {
            double now = left.MeanProduct(Fft.Filter(left, inverse, eased, scratch)) + 1e-18;
            float kept = (float)(now / before);
            way.Set(way, eased, (old, fresh) => MulAdd(old, Of(kept), fresh));
            float step = (float)(now / (way.MeanProduct(Normal(way)) + 1e-18));
            scene.Set(scene, way, (v, by) => MulAdd(by, Of(step), v));
            left.Set(left, effect, (v, by) => MulAdd(by, Of(-step), v));
            before = now;
        }

        Plane Back(Plane plane) =>
            Fft.Filter(plane.Set(plane, inside, (v, seen) => v * seen), response, plane, scratch, adjoint: true);

        Plane Normal(Plane plane) =>
            effect.Set(
                Back(Fft.Filter(plane, response, effect, scratch)),
                Fft.Filter(plane, penalty, eased, scratch),
                (a, b) => a + b
            );
    }

    public void AddErrors(int channel, Plane scene, Plane errors) => Pull(channel, scene, errors);

    public Plane Pull(int channel, Plane scene, Plane? errors)
    {
        Plane left = Fft.Filter(scene, response);
        left.Set(Data, left, inside, (seen, made, within) => (seen - made) * within);
        left.Set(left, Burnt, (v, burnt) => v - (Min(v, 0) * burnt));
        errors?.Set(errors, left, (sum, v) => MulAdd(v, v, sum));
        return left;
    }

    public Plane[] Corrections(Plane[] pulls, float smooth)
    {
        Spectrum wiener = response.MapWithLaplacian(
            (gain, laplacian) =>
                new ComplexLanes(gain.Re, -gain.Im)
                * (Lanes.One / (gain.Power + (laplacian * smooth) + Of(TextPrior.Ridge)))
        );
        return Array.ConvertAll(pulls, pull => Fft.Filter(pull, wiener));
    }

    private Plane Standardised(Plane mixed) => mixed.Map(v => (v - Of(level)) / Contrast);
}
