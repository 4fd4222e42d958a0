using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Solvers;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Samples;

/// <summary>
/// A photograph part of the way through the product's own solver, as <see cref="SceneNetwork"/> meets it.
/// </summary>
/// <param name="Planes">The network's views, its right answers, and how much each pixel counts.</param>
/// <param name="Smear">The typical smear.</param>
/// <param name="Facts">What else the network is told.</param>
internal sealed record PriorShot(Plane[] Planes, Smear Smear, float[] Facts)
{
    private const int Side = 208,
        RoughSide = 272;

    // A picture that is already right to this much, in the solver's units squared, has nothing to teach.
    private const double LeastError = 0.02;

    /// <param name="photos">The photos; null for drawn scenes alone.</param>
    /// <param name="network">
    /// The network so far, whose own passes it must learn to go on from; null if there is none yet.
    /// </param>
    /// <param name="isRough">Whether it is for the network that meets rough kernels.</param>
    /// <param name="random">The draws.</param>
    public static PriorShot Take(PhotoFolder? photos, Network? network, bool isRough, Random random) =>
        Enumerable
            .InfiniteSequence(0, 1)
            .Select(_ => Try(photos, network, isRough, random))
            .OfType<PriorShot>()
            .First();

    /// <summary>
    /// A square of it, turned as the product would, and perhaps upside down. The targets are the answers' phases, and
    /// then the weight.
    /// </summary>
    public Sample Cut(int side, Random random)
    {
        var box = new Box(random.Next(Planes[0].Width - side), random.Next(Planes[0].Height - side), side, side);
        Turn turn = random.Chance(0.5) ? Turn.For(Smear) : Turn.For(Smear).UpsideDown;
        Plane[] parts = Array.ConvertAll(Planes, plane => Turned(plane.Crop(box), turn));
        return new Sample(
            Inputs(parts[..SceneNetwork.Views], SceneNetwork.Facts(Smear, Facts)),
            [.. parts[SceneNetwork.Views..^1].SelectMany(Phases), parts[^1].Pooled(2)]
        );
    }

    /// <summary>
    /// The network's inputs in full, for views with even sides. The product gathers the same values as it goes.
    /// </summary>
    public static Plane[] Inputs(Plane[] views, float[] facts) =>
        [
            .. views[..SceneNetwork.FineViews].SelectMany(Phases),
            .. views[SceneNetwork.FineViews..].Select(view => view.Pooled(2)),
            .. facts.Select(fact => Plane.Unset(views[0].Width / 2, views[0].Height / 2).Fill(fact)),
        ];

    /// <summary>The four pixels of each cell, row by row, as planes of half the size.</summary>
    public static Plane[] Phases(Plane plane) =>
        [
            .. from down in (int[])[0, 1]
            from across in (int[])[0, 1]
            select plane.Field(down).Transposed().Field(across).Transposed(),
        ];

    public static Plane Turned(Plane plane, Turn turn)
    {
        plane = plane.MirroredWindow(
            turn.MirrorsAcross ? -plane.Width : 0,
            turn.MirrorsDown ? -plane.Height : 0,
            plane.Width,
            plane.Height
        );
        return turn.Transposes ? plane.Transposed() : plane;
    }

    // Null if the product would give the photograph to the other network.
    private static PriorShot? Try(PhotoFolder? photos, Network? network, bool isRough, Random random)
    {
        using Recycling scope = Recycling.Open();
        (MaskedImage image, Plane[] truth, Blur told) = Photographed(photos, isRough, isHard: false, random);
        Statistics statistics = Calibration.Measure(new SpectrumSet(image, Gamma.Auto), told) with
        {
            Prior = Prior.Learned,
        };
        if (statistics.Caution > 0 != isRough)
        {
            return null;
        }

        Quality quality = random.Chance(isRough ? 0.04 : 0.14) ? Quality.Best : Quality.Balanced;
        int pass = network is null || isRough || !random.Chance(quality == Quality.Best ? 0.4 : 0.08) ? 0 : 1;
        var lamps = LampLayer.Find(image, told.Typical, statistics.LinearLight);
        var classic = new UniformSolver(image, lamps, (IConvolution)told, statistics, quality);
        (ScenePrior prior, IDataStep step) = classic.SolveClassically(
            quality == Quality.Best ? null : random.Pick((4, 6), (4, 10), (1, 16)),
            pass,
            CancellationToken.None
        );
        Plane[] scene = classic.Scene;
        if (pass > 0)
        {
            prior.Network = network!;
            Solver.Solve(step, scene, () => prior, CancellationToken.None);
        }

        // What cannot be seen beyond white is no error. Under an exact blur, lamps are restored later.
        Plane[] shown = Array.ConvertAll(prior.Shown(scene), plane => plane.Crop(image.Bounds));
        Plane[] errors = ScenePrior.TakeApart([
            .. truth.Zip(shown, (right, now) =>
                right.Map(now, (a, b) => ((a / image.White) - Choose(Above(a, 0.999f), Min(b, 1), b)) / prior.Unit)
            ),
        ]);
        errors[0] = isRough
            ? WithoutShift(errors[0], MaskedImage.Luma(truth).Map(MaskedImage.Luma(shown), (a, b) => a + b))
            : errors[0];
        Plane seen = classic
            .Observation.Trust[0]
            .Crop(image.Bounds)
            .Map(trust => isRough ? Lanes.One : Min(Abs(trust), 1))
            .BoxMean(2)
            .Map(share => OneWhere(Above(share, 0.85f)));
        float usual = (float)(
            (errors.Sum(error => error.Mean(seen, (v, weight) => v * v * weight)) / (seen.Mean() + 1e-6)) + LeastError
        );
        Plane[] views = Array.ConvertAll(prior.Views(scene, null), view => view.Crop(image.Bounds));
        Plane[] planes =
        [
            .. views[..^1],
            .. Enumerable.Repeat(seen.Blank(), SceneNetwork.Views - views.Length),
            views[^1],
            .. errors,
            .. Enumerable.Repeat(seen.Blank(), SceneNetwork.Answers - errors.Length),
            seen.Map(weight => weight / usual),
        ];
        return new PriorShot([.. planes.Select(plane => plane.Lasting())], told.Typical, prior.Facts(pass));
    }

    // A found kernel moves the result by a fraction of a pixel. That cannot be known, and hedging against it would
    // blur.
    private static Plane WithoutShift(Plane error, Plane picture)
    {
        foreach ((int x, int y) in (ReadOnlySpan<(int, int)>)[(1, 0), (0, 1)])
        {
            Plane slope = picture
                .Window(x, y, error.Width, error.Height)
                .Map(picture.Window(-x, -y, error.Width, error.Height), (a, b) => a - b);
            float share = (float)(error.MeanProduct(slope) / (slope.MeanProduct(slope) + 1e-12));
            error = error.Map(slope, (v, along) => v - (along * share));
        }

        return error;
    }

    /// <summary>
    /// A uniformly blurred photograph, with its blur as the search would find it. Hard ones are longer, and more often
    /// at night.
    /// </summary>
    public static (MaskedImage Image, Plane[] Truth, Blur Told) Photographed(
        PhotoFolder? photos,
        bool isRough,
        bool isHard,
        Random random
    )
    {
        (bool isPlain, bool isNeutral, bool isNight) = isRough
            ? random.Pick(
                (1.5, (true, false, false)),
                (2.5, (false, true, false)),
                (4, default),
                (isHard ? 7 : 2, (false, false, true))
            )
            : random.Pick(
                (4, (true, false, false)),
                (3, (false, true, false)),
                (2.7, default),
                (0.3, (false, false, true))
            );
        CameraPipeline pipeline = isNeutral
            ? CameraPipeline.Neutral(random)
            : new CameraPipeline(random, isPlain, isNight);
        double size = isHard ? random.Between(8, 80) : random.Scale(isRough ? 8 : 5, isRough ? 56 : 64);
        (Blur blur, Blur nearly) = isRough ? Shaken(size, random) : Steady(size, random);
        int side = (int)((isRough ? RoughSide : Side) / pipeline.Scale);
        var frame = new Box(48, 48, side, side);
        int whole = frame.Right + frame.X;
        Plane[] scene =
            photos is null || random.Chance(0.12)
                ? DrawnScenes.Any(whole, whole, random)
                : photos.Piece(
                    random.Next(photos.Count),
                    whole,
                    whole,
                    random.Chance(0.3) ? 1 : random.Between(0.35, 1),
                    random
                );
        scene = pipeline.IsLinear ? Array.ConvertAll(scene, colour => colour.Map(Srgb.ToLight)) : scene;
        scene =
            !pipeline.IsLinear ? scene
            : isNight ? Lighting.Night(scene, random)
            : Lighting.Day(scene, random);
        scene = random.Chance(isPlain ? (isRough ? 0.5 : 0.85) : 0.06) ? [MaskedImage.Luma(scene)] : scene;
        var image = MaskedImage.Of(
            new Picture(pipeline.Developed(Framed(Shutter.Through(scene, (IConvolution)blur)), random))
        );
        return (
            image,
            pipeline.Ideal(Framed(scene)),
            AsFound(Rescaled.Uniform(nearly, pipeline.Scale), image, pipeline.IsLinear, random)
        );

        Plane[] Framed(Plane[] colours) => Array.ConvertAll(colours, colour => colour.Crop(frame));
    }

    private static (Blur Here, Blur Overall) Steady(double size, Random random)
    {
        Blur blur = random.Pick<Func<Blur>>(
            (8, () => Smear.Of(size, random.Chance(0.25) ? 90 * random.Next(2) : random.Between(0, 180)).ToBlur()),
            (0.4, () => new DefocusBlur(random.Scale(4, 16))),
            (1.2, () => Drawn(Paths.Hand(0.6 * size, random)))
        )();
        return (blur, blur);
    }

    // A camera that turns smears each place a little differently, and one kernel stands for them all.
    private static (Blur Here, Blur Overall) Shaken(double size, Random random)
    {
        Smear[] path = random.Pick<Func<double, Random, Smear[]>>(
            (6, Paths.Hand),
            (3, Paths.Curved),
            (1, Paths.Cornered)
        )(size, random);
        double spread = random.Chance(0.4) ? 0 : random.Between(0, 0.06),
            grow = 1 + (spread * random.Normal()),
            turn = spread * random.Normal();
        Blur overall = Drawn([.. path.Select(place => (place * grow) + (new Smear(-place.Y, place.X) * turn))]);
        bool isNearlyStraight =
            path.Max(place => Math.Abs((place.X * overall.Typical.Y) - (place.Y * overall.Typical.X)))
            < 1.2 * overall.Typical.Length;
        return (Drawn(path), isNearlyStraight && random.Chance(0.5) ? overall.Typical.ToBlur() : overall);
    }

    private static PathBlur Drawn(Smear[] path) => new(Trail.Draw([.. path.Select(place => (place.X, place.Y, 1.0))]));

    // The search finds most lines to a tenth of a pixel. A kernel gets the errors of its own last step.
    private static Blur AsFound(Blur blur, MaskedImage image, bool isLinear, Random random) =>
        blur switch
        {
            LineBlur line => (
                line.Smear + (new Smear(random.Normal(), random.Normal()) * (random.Chance(0.15) ? 0.4 : 0.08))
            ).ToBlur(),
            PathBlur path when random.Chance(0.25) => Roughened(path, random),
            PathBlur path when random.Chance(0.6) => KernelRefinement.Refine(
                image,
                path,
                isLinear,
                CancellationToken.None
            ),
            _ => blur,
        };

    // A kernel found in a real photo is thicker than the true one, and uneven along its path.
    private static PathBlur Roughened(PathBlur path, Random random)
    {
        Plane kernel = new Plane(path.Weights.Width + 4, path.Weights.Height + 4).Paste(path.Weights, 2, 2);
        Plane noise = random.Noise(kernel.Width, kernel.Height).Gaussian(1);
        float unevenness = (float)random.Between(0.3, 1.5);
        return Trail.ToBlur(
            kernel
                .Gaussian(random.Between(0.3, 0.7))
                .Map(noise, (weight, error) => Max(weight, 0) * LaneMath.Exp(error * unevenness))
        );
    }
}
