using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Solvers;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Drills;

/// <summary>A photograph part of the way through the product's own solver, as <see cref="LearnedPrior"/> meets it.</summary>
/// <param name="Planes">The network's views, its right answers, and how much each pixel counts.</param>
/// <param name="Smear">The typical smear.</param>
/// <param name="Facts">What else the network is told.</param>
internal sealed record PriorShot(Plane[] Planes, Smear Smear, float[] Facts)
{
    private const int Side = 208;

    // A picture that is already right to this much, in the solver's units squared, has nothing to teach.
    private const double LeastError = 0.02;

    /// <param name="photos">The photos; null for drawn scenes alone.</param>
    /// <param name="network">The network so far, whose own passes it must learn to go on from; null if there is none yet.</param>
    /// <param name="random">The draws.</param>
    public static PriorShot Take(PhotoShelf? photos, Network? network, Random random)
    {
        using Recycling scope = Recycling.Open();
        (Survey survey, Plane[] truth, Blur told) = Photographed(photos, random);
        Conditions conditions = Calibration.Measure(new Evidence(survey, Gamma.Auto), told) with { Smear = told.Typical };
        Survey rest = LampLayer.Find(survey, told.Typical, conditions.LinearLight)?.Rest ?? survey;
        Box canvas = UniformSolver.Canvas(survey.Bounds, (IConvolution)told);
        var observation = new Observation(rest, survey.Bounds, canvas.Width, canvas.Height, conditions.LinearLight);
        var direct = new DirectSolver((IConvolution)told, survey.Bounds, canvas, conditions.QuadraticWeight);
        Plane[] scene = Array.ConvertAll(observation.Data, data => direct.Solve(data, 2, data.Blank()));
        var step = new SpectralStep(observation, ((IConvolution)told).Response(observation.Width, observation.Height), scene);
        (Quality quality, int pass) = (random.Chance(0.12) ? Quality.Best : Quality.Balanced, network is null ? 0 : random.Pick((6, 0), (1, 1)));
        QualitySteps.Apply(observation, step, scene, conditions, quality, CancellationToken.None);
        var solver = new LearnedSolver(observation, step, conditions);
        if (pass > 0)
        {
            solver.Solve(scene, quality, pass, network!, CancellationToken.None);
        }

        // What cannot be seen beyond white is no error, and lamps are restored apart.
        Plane[] errors = LearnedSolver.Apart([.. truth.Zip(solver.Shown(scene), (right, now) => right.Map(now.Crop(right.Bounds), (a, b) =>
            ((a / survey.White) - Choose(Above(a, 0.999f), Min(b, 1), b)) / solver.Unit))]);
        Plane seen = observation.Trust[0].Crop(survey.Bounds).Map(trust => Min(Abs(trust), 1)).BoxMean(2).Map(share => OneWhere(Above(share, 0.85f)));
        float usual = (float)((errors.Sum(error => error.Mean(seen, (v, weight) => v * v * weight)) / (seen.Mean() + 1e-6)) + LeastError);
        Plane[] planes =
        [
            .. solver.Views(scene, scene[0].Blank()).Select(view => view.Crop(survey.Bounds)), .. errors,
            .. Enumerable.Repeat(seen.Blank(), LearnedPrior.Answers - errors.Length), seen.Map(weight => weight / usual),
        ];
        return new PriorShot([.. planes.Select(plane => plane.Lasting())], told.Typical, solver.Facts(quality, pass));
    }

    /// <summary>A square of it, perhaps mirrored or on its side. The targets are the answers' phases, and then the weight.</summary>
    public Drill Cut(int side, Random random)
    {
        (int left, int top) = (random.Next(Planes[0].Width - side), random.Next(Planes[0].Height - side));
        (bool across, bool down, bool onItsSide) = (random.Chance(0.5), random.Chance(0.5), random.Chance(0.5));
        Plane[] parts = [.. Planes.Select(plane => plane.Crop(left, top, side, side).MirroredWindow(across ? -side : 0, down ? -side : 0, side, side))
            .Select(part => onItsSide ? part.Transposed() : part)];
        var smear = new Smear(across ? -Smear.X : Smear.X, down ? -Smear.Y : Smear.Y);
        return new Drill(
            LearnedPrior.Inputs(parts[..LearnedPrior.Views], LearnedPrior.Facts(onItsSide ? new Smear(smear.Y, smear.X) : smear, Facts)),
            [.. parts[LearnedPrior.Views..^1].SelectMany(LearnedPrior.Phases), parts[^1].Pooled(2)]);
    }

    private static (Survey, Plane[] Truth, Blur Told) Photographed(PhotoShelf? photos, Random random)
    {
        (bool isPlain, bool isNeutral, bool isNight) = random.Pick((4, (true, false, false)), (3, (false, true, false)), (2.7, default), (0.3, (false, false, true)));
        Darkroom darkroom = isNeutral ? Darkroom.Neutral(random) : new Darkroom(random, isPlain, isNight);
        double size = random.Scale(5, 64);
        Blur blur = random.Pick<Func<Blur>>(
            (8, () => Smear.Of(size, random.Chance(0.25) ? 90 * random.Next(2) : random.Between(0, 180)).ToBlur()),
            (0.4, () => new DefocusBlur(random.Scale(4, 16))),
            (1.6, () => new PathBlur(Trail.Draw([.. Paths.Hand(0.6 * size, random).Select(place => (place.X, place.Y, 1.0))]))))();
        var frame = new Box(48, 48, (int)(Side / darkroom.Scale), (int)(Side / darkroom.Scale));
        int whole = frame.Right + frame.X;
        Plane[] scene = photos is null || random.Chance(0.12) ? DrawnScenes.Any(whole, whole, random)
            : photos.Piece(random.Next(photos.Count), whole, whole, random.Chance(0.3) ? 1 : random.Between(0.35, 1), random);
        scene = darkroom.IsLinear ? Array.ConvertAll(scene, colour => colour.Map(Srgb.ToLight)) : scene;
        scene = !darkroom.IsLinear ? scene : isNight ? Lighting.Night(scene, random) : Lighting.Day(scene, random);
        scene = random.Chance(isPlain ? 0.85 : 0.06) ? [Survey.Luma(scene)] : scene;
        var survey = Survey.Of(new Picture(darkroom.Developed(Framed(Shutter.Through(scene, (IConvolution)blur)), random)));
        return (survey, darkroom.Ideal(Framed(scene)), AsFound(Rescaled.Uniform(blur, darkroom.Scale), survey, darkroom.IsLinear, random));

        Plane[] Framed(Plane[] colours) => Array.ConvertAll(colours, colour => colour.Crop(frame));
    }

    // The search finds most lines to a tenth of a pixel. A kernel gets the errors of its own last step.
    private static Blur AsFound(Blur blur, Survey survey, bool isLinear, Random random) => blur switch
    {
        LineBlur line => (line.Smear + (new Smear(random.Normal(), random.Normal()) * (random.Chance(0.15) ? 0.4 : 0.08))).ToBlur(),
        PathBlur path when random.Chance(0.4) => Roughened(path, random),
        PathBlur path when random.Chance(0.5) => KernelRefinement.Refine(survey, path, isLinear, CancellationToken.None),
        _ => blur,
    };

    // A kernel found in a real photo is thicker than the true one, and uneven along its path.
    private static PathBlur Roughened(PathBlur path, Random random)
    {
        Plane kernel = new Plane(path.Weights.Width + 4, path.Weights.Height + 4).Paste(path.Weights, 2, 2);
        Plane noise = random.Noise(kernel.Width, kernel.Height).Gaussian(1);
        float unevenness = (float)random.Between(0.3, 1.5);
        return Trail.ToBlur(kernel.Gaussian(random.Between(0.3, 0.7)).Map(noise, (weight, error) =>
            Max(weight, 0) * LaneMath.Exp(error * unevenness)));
    }
}
