using Unsmear.Blurs;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Samples;

/// <summary>The latest shots of the simulated camera.</summary>
/// <param name="camera">The camera.</param>
/// <param name="uses">How often a shot is drawn on average.</param>
/// <param name="random">The draws.</param>
/// <param name="fixedShare">The share of extra shots from a camera that stands still.</param>
internal sealed class ShotPool(SimulatedCamera camera, int uses, Random random, double fixedShare = 0)
{
    public const int Side = 256;

    // No sample needs the truth, which would double the memory.
    private static readonly Picture Unused = new(new Plane(1, 1).Lasting());

    private readonly Pool<Photograph> shots = new(
        () =>
        {
            using Recycling scope = Recycling.Open();
            Photograph shot =
                fixedShare > 0 && random.Chance(fixedShare)
                    ? camera.TakeFixed(Side, Side, random)
                    : camera.Take(Side, Side, random);
            return Changed(shot, plane => plane.Lasting(), field => field);
        },
        uses,
        random
    );

    /// <summary>Any of them, perhaps mirrored or on its side.</summary>
    public Photograph Next()
    {
        Photograph shot = shots.Next();
        shot = random.Chance(0.5)
            ? shot
            : Changed(
                shot,
                plane => plane.MirroredWindow(0, -Side, Side, Side),
                field => field with { Y = field.Y.Map(v => -v) }
            );
        shot = random.Chance(0.5)
            ? shot
            : Changed(
                shot,
                plane => plane.MirroredWindow(-Side, 0, Side, Side),
                field => field with { X = field.X.Map(v => -v) }
            );
        return random.Chance(0.7)
            ? shot
            : Changed(shot, PlaneLayout.Transposed, field => new SmearField(field.Y, field.X));
    }

    private static Photograph Changed(Photograph shot, Func<Plane, Plane> move, Func<SmearField, SmearField> turn) =>
        shot with
        {
            Taken = new Picture([.. shot.Taken.Planes.Select(move)]),
            Truth = Unused,
            Moved = move(shot.Moved),
            Smears = turn(new SmearField(move(shot.Smears.X), move(shot.Smears.Y))),
        };
}
