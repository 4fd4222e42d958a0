using Unsmear.Fidelity;

namespace Unsmear.Priors;

/// <summary>
/// Goes on from a sparse solution with <see cref="GroupShrinkage"/> as the prior's half of ADMM (Venkatakrishnan,
/// Bouman and Wohlberg, 2013). Each round's result is the next round's pilot, so texture that the data supports grows
/// back.
/// </summary>
internal sealed class PatchPrior : IPrior
{
    // These were tuned together on photographs smeared by 7 to 80 px, at noise from 0 to 2%.
    private const int GroupStep = 6;
    private const float Rho = 0.5f,
        SmoothRho = 2,
        Variance = 1.1f,
        ChromaVariance = 2;

    // The sparse solution's share in each pilot, and in the result: the two priors err differently.
    private const float PilotShare = 0.2f,
        ResultShare = 0.1f;

    private readonly GroupShrinkage[] filters;
    private readonly Penalty penalty;
    private readonly Plane? factor;
    private readonly Plane[] sparse,
        clean,
        dual;

    public PatchPrior(Observation observation, Statistics statistics, Plane[] scene)
    {
        float rho = (float)(Rho * statistics.QuadraticWeight / statistics.Difficulty);
        float variance = (float)(
            Variance * statistics.Misfit * statistics.Misfit / rho * Math.Pow(statistics.Difficulty, -0.3)
        );
        filters =
        [
            .. scene.Select(
                (_, channel) =>
                    new GroupShrinkage(
                        variance * (channel == 0 ? 1 : ChromaVariance),
                        SmoothRho,
                        (float)statistics.Detail
                    )
            ),
        ];
        factor = observation.LinearLight ? Padded(TotalVariationPrior.NoiseVariance(observation, statistics)) : null;
        (sparse, clean, dual) = (
            Each(plane => plane.Clone()),
            Each(plane => plane.Clone()),
            Each(plane => plane.Blank())
        );
        penalty = new Penalty(Each(plane => plane.Blank()), rho * SmoothRho, rho);

        Plane[] Each(Converter<Plane, Plane> make) => Array.ConvertAll(scene, make);
    }

    public int Rounds => 16;

    public Penalty Step(int round, Plane[] scene)
    {
        using Recycling scope = Recycling.Open();
        if (round > 0)
        {
            Denoise(scene, round - 1);
        }

        foreach ((Plane pull, Plane own, Plane behind) in penalty.Pulls.Zip(clean, dual))
        {
            Stiffness.Add(own.Map(behind, (v, u) => v - u), penalty.Smooth, penalty.Near, pull.Fill(0));
        }

        return penalty;
    }

    public void Finish(Plane[] scene)
    {
        Denoise(scene, Rounds - 1);
        for (int channel = 0; channel < scene.Length; channel++)
        {
            scene[channel].Set(clean[channel], sparse[channel], (a, b) => a + ((b - a) * ResultShare));
        }
    }

    private void Denoise(Plane[] scene, int round)
    {
        using Recycling scope = Recycling.Open();
        foreach ((Plane behind, Plane plane) in dual.Zip(scene))
        {
            behind.Set(behind, plane, (u, w) => u + w);
        }

        Plane[] pilots =
        [
            .. Opponent([.. clean.Zip(sparse, (now, first) => now.Map(first, (a, b) => a + ((b - a) * PilotShare)))])
                .Select(Padded),
        ];
        var groups = new PatchGroups(pilots[0], GroupStep, round);
        Plane[] shrunk = Rgb([
            .. Opponent(dual)
                .Select(
                    (noisy, channel) =>
                        filters[channel]
                            .Shrink(Padded(noisy), pilots[channel], groups, factor)
                            .Crop(noisy.Bounds.Moved(PatchGroups.Reach, PatchGroups.Reach))
                ),
        ]);
        for (int channel = 0; channel < scene.Length; channel++)
        {
            shrunk[channel].CopyTo(clean[channel]);
            dual[channel].Set(dual[channel], clean[channel], (sum, v) => sum - v);
        }
    }

    private static Plane Padded(Plane plane) =>
        plane.WrappedWindow(
            -PatchGroups.Reach,
            -PatchGroups.Reach,
            plane.Width + (2 * PatchGroups.Reach),
            plane.Height + (2 * PatchGroups.Reach)
        );

    // An orthonormal change to brightness and two colour differences, which hold far less detail than R, G and B.
    private static Plane[] Opponent(Plane[] rgb) =>
        rgb.Length == 1
            ? rgb
            :
            [
                rgb[0].Map(rgb[1], rgb[2], (r, g, b) => (r + g + b) * 0.57735027f),
                rgb[0].Map(rgb[2], (r, b) => (r - b) * 0.70710678f),
                rgb[0].Map(rgb[1], rgb[2], (r, g, b) => (r + b - g - g) * 0.40824829f),
            ];

    private static Plane[] Rgb(Plane[] opponent) =>
        opponent.Length == 1
            ? opponent
            :
            [
                opponent[0]
                    .Map(opponent[1], opponent[2], (y, u, v) =>
                        (y * 0.57735027f) + (u * 0.70710678f) + (v * 0.40824829f)
                    ),
                opponent[0].Map(opponent[2], (y, v) => (y * 0.57735027f) - (v * 0.81649658f)),
                opponent[0]
                    .Map(opponent[1], opponent[2], (y, u, v) =>
                        (y * 0.57735027f) - (u * 0.70710678f) + (v * 0.40824829f)
                    ),
            ];
}
