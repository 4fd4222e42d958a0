using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Mixing;
using Unsmear.Networks;
using Unsmear.Solvers;
using Unsmear.Training.Photography;
using Unsmear.Training.Samples;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Labelling;

/// <summary>A photograph's drafts, with what the mixer should make of them.</summary>
/// <param name="Drafts">The drafts.</param>
/// <param name="Wanted">The change of the luma that gives the truth where something moved, and 0 elsewhere.</param>
/// <param name="Moved">1 where something moved.</param>
internal sealed record MixerExample(Drafts Drafts, Plane Wanted, Plane Moved)
{
    /// <summary>
    /// A numbered example. The product's own search makes most of the drafts, so they have its faults.
    /// </summary>
    public static MixerExample Of(PhotoFolder? photos, int number)
    {
        (Random random, var camera) = (RandomDraws.For(~number), new SimulatedCamera(photos));

        // Their blur is uniform and nearly right. A lamp's trail looks sharp, and only these teach that it is not.
        if (number % 7 == 0)
        {
            (MaskedImage image, Plane[] truth, Blur told) = PriorShot.Photographed(
                photos,
                random.Chance(0.75),
                isHard: true,
                random
            );
            return Drafted(image, told, random.Between(0.5, 0.97), truth, truth[0].Blank().Fill(1));
        }

        int width = random.Next(280, 480),
            height = (int)(width * random.Between(0.55, 0.85));
        if (number % 7 > 3)
        {
            return OfThings(camera.TakeFixed(width, height, random));
        }

        Photograph shot = camera.Take(width, height, random);
        return random.Chance(0.7) ? Searched(shot) : Guessed(shot, random);
    }

    public static MixerExample Read(Stream stream)
    {
        float[][] arrays = Weights.Read(stream);
        (int width, int height, int fine) = ((int)arrays[0][0], (int)arrays[0][1], Drafts.ChangeNames.Count + 3);
        Plane[] planes =
        [
            .. arrays[1..]
                .Select(
                    (values, i) => i < fine ? PlaneOf(values, width, height) : PlaneOf(values, width / 2, height / 2)
                ),
        ];
        return new MixerExample(new Drafts(planes[2], planes[3..fine], planes[fine..]), planes[0], planes[1]);

        static Plane PlaneOf(float[] values, int width, int height)
        {
            var plane = new Plane(width, height);
            for (int y = 0; y < height; y++)
            {
                values.AsSpan(y * width, width).CopyTo(plane.Row(y));
            }

            return plane;
        }
    }

    public void Write(Stream stream) =>
        Weights.Write(
            stream,
            [
                [Wanted.Width, Wanted.Height],
                .. ((Plane[])[Wanted, Moved, Drafts.Grey, .. Drafts.Changes, .. Drafts.Facts]).Select(plane =>
                    Enumerable.Range(0, plane.Height).SelectMany(y => plane.Row(y).ToArray()).ToArray()
                ),
            ],
            asHalves: true
        );

    /// <summary>
    /// A part, turned any way and now and then without the solver's draft. Its inputs are the views and the cells; its
    /// targets the drafts' changes, the contrast, and then the two planes of this record.
    /// </summary>
    public Sample Cut(int side, Random random)
    {
        Box box = Enumerable
            .Range(0, random.Next(1, 4))
            .Select(_ => new Box(Start(Wanted.Width), Start(Wanted.Height), side, side))
            .MaxBy(each => Energy(Wanted, each) + (Energy(Drafts.Changes[Drafts.Solver], each) / 2));
        (int left, int top, bool transposes, bool hasSolver) = (
            random.Next(2),
            random.Next(2),
            random.Chance(0.3),
            random.Chance(0.85)
        );
        var part = new Drafts(
            Turned(Drafts.Grey),
            [.. Drafts.Changes.Select((plane, i) => Kept(Turned(plane), i < Drafts.Solver))],
            [.. Drafts.Facts.Select((plane, i) => Kept(Turned(plane), i < Drafts.Facts.Length - Drafts.SolverFacts))]
        );
        return new Sample(
            [.. part.Views, .. part.Cells],
            [.. part.Changes, part.Contrast, Turned(Wanted), Turned(Moved)]
        );

        int Start(int length) => 2 * random.Next((Math.Max(0, length - side) / 2) + 1);

        Plane Kept(Plane plane, bool isOwn) => isOwn || hasSolver ? plane : plane.Fill(0);

        Plane Turned(Plane plane)
        {
            (int cell, int own) = plane.Width == Wanted.Width ? (1, side) : (2, side / 2);
            Plane turned = plane
                .MirroredWindow(box.X / cell, box.Y / cell, own, own)
                .MirroredWindow(-left * own, -top * own, own, own);
            return transposes ? turned.Transposed() : turned;
        }

        static double Energy(Plane plane, Box box) => plane.Crop(box.Within(plane.Bounds)).Mean(Square);
    }

    // To save time, the dearest proposers are left out, and the best candidate is tried however doubtful it is.
    private static MixerExample Searched(Photograph shot)
    {
        var image = MaskedImage.Of(shot.Taken);
        BlurEstimate found = new CandidateSearch(new SpectrumSet(image, Gamma.Auto), CancellationToken.None)
            .AskWhileWorthwhile(proposer => proposer is not KernelProposer || proposer == KernelProposer.Gentle)
            .Best(_ => true);
        return Drafted(image, found.Blur, found.Confidence, shot.Truth.Planes, shot.Moved);
    }

    // A sharp picture's likeliest thing is tried too, so that the mixer meets the scorer's mistakes.
    private static MixerExample OfThings(Photograph shot)
    {
        var image = MaskedImage.Of(shot.Taken);
        CandidateSearch search = new CandidateSearch(new SpectrumSet(image, Gamma.Auto), CancellationToken.None).AskAll(
            BlurKind.Objects
        );
        BlurEstimate found = search.ThingsWorthTrying() is { Blur.ChangesNothing: false } things
            ? things
            : search.Best(candidate => candidate.Origin == Origin.Thing);
        return Drafted(image, found.Blur, found.Confidence, shot.Truth.Planes, shot.Moved);
    }

    // Real scenes mislead the search more often than simulated ones. So one place's smear, or a path of about its size,
    // is taken for the whole picture's.
    private static MixerExample Guessed(Photograph shot, Random random)
    {
        Smear smear = Enumerable
            .Range(0, 12)
            .Select(_ => shot.Smears[random.Next(shot.Moved.Width), random.Next(shot.Moved.Height)])
            .FirstOrDefault(each => each.Length > 3, Motion.AnySmear(random.Scale(4, 40), random));
        smear += new Smear(random.Normal(), random.Normal()) * (smear.Length * random.Scale(0.01, 0.2));
        Blur blur = random.Pick<Func<Blur>>(
            (3, () => Blur.None),
            (3, () => smear.ToBlur()),
            (2, () => PathOf(Paths.Straight(smear), Paths.Hand(smear.Length * random.Between(0.1, 0.8), random)))
        )();
        return Drafted(MaskedImage.Of(shot.Taken), blur, random.Between(0.3, 0.9), shot.Truth.Planes, shot.Moved);

        static Blur PathOf(Smear[] line, Smear[] wander) =>
            Shutter.KernelOf([.. wander.Select((by, i) => line[i * line.Length / wander.Length] + by)]);
    }

    private static MixerExample Drafted(MaskedImage image, Blur blur, double confidence, Plane[] truth, Plane moved)
    {
        Plane[] draft = blur.ChangesNothing
            ? image.Stored()
            : SceneSolver.Solve(
                image,
                blur,
                Calibration.Measure(new SpectrumSet(image, Gamma.Auto), blur).Asked(1, Prior.Learned),
                new RestoreOptions(),
                null,
                CancellationToken.None
            );
        var box = new Box(0, 0, image.Bounds.Width / 2 * 2, image.Bounds.Height / 2 * 2);
        Plane sharp = MaskedImage.Luma(truth);
        sharp = blur is PathBlur ? Gains.Aligned(sharp, MaskedImage.Luma(draft), image.Grey) : sharp;
        return new MixerExample(
            new MapDrafts(image, blur, confidence, [], CancellationToken.None).Over(
                box,
                MaskedImage.Luma(Mixer.SolverChanges(image, draft, box))
            ),
            sharp.Map(image.Grey, moved.Gaussian(1), (v, was, share) => (v - was) * share).Crop(box),
            moved.Crop(box)
        );
    }
}
