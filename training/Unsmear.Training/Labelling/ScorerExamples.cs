using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Labelling;

/// <summary>
/// The scorer's numbered examples: what is photographed, what is pointed out in it, and which proposers are asked. Some
/// of the dear ones are left out to save time, without regard to the blur.
/// </summary>
internal static class ScorerExamples
{
    public static LabelledCandidates Numbered(SimulatedCamera camera, int number)
    {
        Random random = RandomDraws.For(~number);
        return (number % 16) switch
        {
            0 or 1 => General(camera.Take(number), random),
            2 => Straight(camera.TakeStraight(number)),
            3 or 4 or 5 => Fixed(camera.TakeFixed(number), random),
            6 or 7 => Hinted(camera, random),
            < 12 => Uniform(camera.TakeUneven(number), random),
            _ => Uniform(camera.TakeInHand(number), random),
        };
    }

    private static LabelledCandidates General(Photograph photograph, Random random)
    {
        double draw = random.NextDouble();
        (double kernels, double maps) = photograph.IsStreet ? (0.15, 1.0) : (0.55, 0.36);
        return Labeller.Label(photograph, proposer => proposer switch
            {
                KernelProposer or TrailProposer => draw < kernels,
                CurveProposer or ProfileProposer => draw < Math.Max(kernels, 0.5),
                FieldProposer or MapLineProposer => draw < maps,
                { Kind: BlurKind.Objects } => draw < maps && !photograph.IsHandled,
                _ => true,
            });
    }

    // A line, a field, steps and a large thing can each pass for the others, so here all of them are offered.
    private static LabelledCandidates Straight(Photograph photograph) =>
        Labeller.Label(photograph, proposer => proposer.Kind != BlurKind.Path || proposer is ProfileProposer);

    // Ghosts pass for a sharp picture, and a scene's own lines for a tail, so profiles are offered for all of these.
    private static LabelledCandidates Uniform(Photograph photograph, Random random)
    {
        double draw = random.NextDouble();
        return Labeller.Label(photograph, proposer => proposer switch
            {
                KernelProposer => draw < (proposer == KernelProposer.Gentle ? 0.4 : 0.12),
                TrailProposer => draw < 0.4,
                CurveProposer => draw < 0.7,
                LineProposer or DiscProposer or ProfileProposer => true,
                _ => draw < 0.12 && !photograph.IsHandled,
            });
    }

    private static LabelledCandidates Fixed(Photograph photograph, Random random)
    {
        double draw = random.NextDouble();
        return Labeller.Label(photograph, proposer => proposer switch
            {
                { Kind: BlurKind.Path } => draw < 0.06,
                LineProposer or ObjectProposer => true,
                _ => draw < 0.25,
            }) with { Set = ExampleSet.Fixed };
    }

    private static LabelledCandidates Hinted(SimulatedCamera camera, Random random)
    {
        (int width, int height) = (random.Next(260, 480), random.Next(200, 320));
        Photograph whole = random.Chance(0.8)
            ? camera.TakeFixed(width, height, random)
            : camera.Take(width, height, random);
        (Box area, Hint hint) = new Hint([Pointed(whole, random)]).In(whole.Taken.Bounds);
        Photograph part = whole.Crop(area);
        return Labeller.Label(part, proposer => proposer is LineProposer or ObjectProposer, hint) with
        {
            Set = ExampleSet.Hinted,
        };
    }

    // A user's loose box, a mask or the empty view's difference, or what moved between two frames, with its smear.
    private static RegionProposal Pointed(Photograph photograph, Random random)
    {
        const int FewestPixels = 500,
            SmallestSide = 36;
        Box picture = photograph.Taken.Bounds;
        Island[] things =
        [
            .. Islands
                .Of(photograph.Moved)
                .Where(pixels => photograph.Kind == Motion.Things && pixels.Count > FewestPixels),
        ];
        if (things.Length == 0)
        {
            (int across, int down) = ((int)random.Scale(SmallestSide, 200), (int)random.Scale(SmallestSide, 160));
            return Whole(
                new Box(random.Next(picture.Width - across), random.Next(picture.Height - down), across, down)
            );
        }

        Island thing = things[random.Next(things.Length)];
        Smear smear = thing
            .Select(at => photograph.Smears[at.X, at.Y])
            .OrderBy(each => each.Length)
            .ElementAt(2 * thing.Count / 3);
        var exact = RegionProposal.Of(thing, default);
        return random.Pick<Func<RegionProposal>>(
            (6, () => Whole(exact.Box.Grown(Slack(exact.Box.Width), Slack(exact.Box.Height)).Within(picture))),
            (2, () => exact),
            (2, () =>
                exact with
                {
                    Smear = smear + (new Smear(random.Normal(), random.Normal()) * 0.06 * smear.Length),
                }
            )
        )();

        int Slack(int side) => Math.Max((SmallestSide - side) / 2, (int)(side * random.Between(-0.1, 0.25)));

        static RegionProposal Whole(Box box) => RegionProposal.Of(new MovingObject(box));
    }
}
