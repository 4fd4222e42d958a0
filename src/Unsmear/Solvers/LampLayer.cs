using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Restores lamps apart from the scene. A lamp is many times brighter than white, so the least error in its burnt-out
/// streak would echo across the picture. The streak is masked while the scene is solved, and its light is then gathered
/// by Richardson-Lucy steps, which stay positive and cannot leave the streak.
/// </summary>
internal sealed class LampLayer
{
    // What counts as burnt out, and the steepest change that a scene within white could make, with room for noise.
    private const float Bright = 0.95f,
        SteepestScene = 1.5f;

    // Where more of the surroundings than this is bright, it is paper or sky.
    private const float LargestShare = 0.3f;

    // JPEG's errors reach this many pixels from a streak.
    private const int Rim = 4,
        Steps = 20;

    // Beyond the blur's reach, the softening and the rim need this much of a canvas.
    private const int Room = 8;

    // Hides the negative flanks of a band-limited kernel, on which the steps would diverge.
    private const double Softening = 0.8;

    private readonly MaskedImage original;
    private readonly Plane zone;

    private LampLayer(MaskedImage original, Plane zone) => (this.original, this.zone) = (original, zone);

    /// <summary>Makes the picture with the streaks masked and painted over.</summary>
    public MaskedImage Rest()
    {
        Plane clear = zone.Map(inside => Lanes.One - inside);
        return original.With(
            [.. original.Colours.Select(colour => Holes.Fill(colour, clear))],
            original.Seen?.Map(clear, Min) ?? clear
        );
    }

    public static bool MayLieIn(RowExtremes row) => row.Greatest >= Bright;

    /// <summary>The lamps of a picture whose blur is about this smear; null if it has none.</summary>
    public static LampLayer? Find(MaskedImage tile, Smear smear, bool linearLight)
    {
        if (!tile.CanClip || tile.Range.Greatest < Bright)
        {
            return null;
        }

        Plane[] zone = Recycling.Only(() =>
            HasBrightEdge(tile, smear, linearLight) && ZoneOf(tile, smear, linearLight) is { } found ? [found] : []
        );
        return zone is [Plane lamps] ? new LampLayer(tile, lamps) : null;
    }

    private static Plane? ZoneOf(MaskedImage tile, Smear smear, bool linearLight)
    {
        // Along a smear, the slope times the length is the difference between the scene at its two ends.
        Plane level = (linearLight ? tile.Grey.Map(Srgb.ToLight) : tile.Grey).Gaussian(1),
            bright = tile.Grey.Map(v => OneWhere(Above(v, Bright)));
        Plane tooSteep = level
            .Window(1, 0, level.Width, level.Height)
            .Map(level.Window(0, 1, level.Width, level.Height), level, (right, below, here) =>
                OneWhere(
                    Above(Abs(((right - here) * (float)smear.X) + ((below - here) * (float)smear.Y)), SteepestScene)
                )
            );
        if (tooSteep.Mean(bright.BoxMean(3), (steep, lit) => steep * lit) == 0)
        {
            return null;
        }

        Plane nearSteep = Around(tooSteep, smear.Length / 2),
            share = Around(bright, 20 + smear.Length);
        Plane lamps = bright.Map(nearSteep, share, (lit, steep, around) =>
            lit & Above(steep, 0) & Below(around, LargestShare)
        );
        return lamps.Mean() == 0 ? null : lamps.BoxMean(Rim).Map(v => OneWhere(Above(v, 1e-3f)));

        static Plane Around(Plane marks, double radius) =>
            marks.Pooled(4).BoxMean(1 + (int)(radius / 4)).Scaled(4, marks.Width, marks.Height);
    }

    /// <summary>Adds to each channel of the scene the light that its streaks hold.</summary>
    public void AddTo(Plane[] scene, Observation observation, IBlurOperator blur)
    {
        using Recycling scope = Recycling.Open();
        Box canvas = scene[0].Bounds.Moved(-observation.Frame.X, -observation.Frame.Y);
        foreach (
            (Plane plane, Plane light) in scene.Zip(Gathered(scene, canvas, zone.Bounds, observation.LinearLight, blur))
        )
        {
            plane.Set(plane, light, (a, b) => a + b);
        }
    }

    /// <summary>
    /// The same for a convolution, which can work on a small canvas around each group of streaks. The frame is at the
    /// top left.
    /// </summary>
    public void AddTo(Plane[] scene, Observation observation, IConvolution blur)
    {
        using Recycling scope = Recycling.Open();
        (int roomX, int roomY) = ((int)blur.Reach.X + Room, (int)blur.Reach.Y + Room);
        foreach (
            Box group in Groups(roomX, roomY)
                .Where(group => group.Within(observation.Wanted.Grown(Room, Room)).Area > 0)
        )
        {
            using Recycling own = Recycling.Open();
            var canvas = new Box(
                group.X - roomX,
                group.Y - roomY,
                FftSize.AtLeast(group.Width + (2 * roomX), Count),
                FftSize.AtLeast(group.Height + (2 * roomY), 2)
            );
            Plane[] around = Array.ConvertAll(scene, plane =>
                plane.WrappedWindow(canvas.X, canvas.Y, canvas.Width, canvas.Height)
            );
            Plane[] lights = Gathered(
                around,
                canvas,
                group,
                observation.LinearLight,
                new ConvolutionOperator(blur.Response(canvas.Width, canvas.Height))
            );
            Box lit = group.Grown(Rim, Rim).Within(zone.Bounds);
            foreach ((Plane plane, Plane light) in scene.Zip(lights))
            {
                plane.Paste(
                    plane.Crop(lit).Map(light.Crop(lit.Moved(-canvas.X, -canvas.Y)), (a, b) => a + b),
                    lit.X,
                    lit.Y
                );
            }
        }
    }

    // Boxes around the streaks, none within the blur's reach of another.
    private List<Box> Groups(int reachX, int reachY)
    {
        const int Cell = 8;
        var groups = new List<Box>();
        foreach (
            Island cells in Islands.Of(zone.Window(0, 0, zone.Width + Cell - 1, zone.Height + Cell - 1).Pooled(Cell))
        )
        {
            Box coarse = cells.Box,
                box = new Box(Cell * coarse.X, Cell * coarse.Y, Cell * coarse.Width, Cell * coarse.Height).Within(
                    zone.Bounds
                );
            for (
                int near;
                (near = groups.FindIndex(other => other.Grown(reachX, reachY).Within(box).Area > 0)) >= 0;
                groups.RemoveAt(near)
            )
            {
                box = box.Joined(groups[near]);
            }

            groups.Add(box);
        }

        return groups;
    }

    // The light of the streaks in a box of the frame, on the canvas of the scene that is given.
    private Plane[] Gathered(Plane[] scene, Box canvas, Box box, bool linearLight, IBlurOperator blur)
    {
        Box shown = zone.Bounds.Within(canvas);
        Plane mask = Placed(zone.Crop(box), box);
        Plane[] streaks =
        [
            .. scene.Zip(original.Colours, (plane, colour) =>
                Recycling.Only(() =>
                    Placed(linearLight ? colour.Crop(box).Map(Srgb.ToLight) : colour.Crop(box), box)
                        .Map(Spread(plane, blur.Apply), mask, (all, rest, inside) => Max(all - rest, 0) * inside)
                )
            ),
        ];

        // One shape serves all channels, or each would gather its light at a place of its own.
        Plane brightness = MaskedImage.Luma(streaks),
            target = brightness.Gaussian(Softening),
            lamps = target.Clone();
        Plane inFrame = Spread(Placed(Plane.Unset(shown.Width, shown.Height).Fill(1), shown), blur.ApplyAdjoint);
        for (int step = 0; step < Steps; step++)
        {
            using Recycling scope = Recycling.Open();
            Plane ratio = target.Map(Spread(lamps, blur.Apply).Gaussian(Softening), (g, guess) =>
                Min(g / Max(guess, 0.01f), 4)
            );
            lamps.Set(lamps, Spread(ratio.Gaussian(Softening), blur.ApplyAdjoint), inFrame, (light, factor, weight) =>
                light * Max(factor, 0) / Max(weight, 0.05f)
            );
        }

        Plane total = Spread(brightness, blur.ApplyAdjoint);
        return Array.ConvertAll(streaks, streak =>
            Recycling.Only(() =>
                Spread(streak, blur.ApplyAdjoint)
                    .Map(total, lamps, (own, all, light) => Clamp(own / Max(all, 1e-3f), 0, 4) * light)
            )
        );

        Plane Placed(Plane part, Box at) => scene[0].Blank().Paste(part, at.X - canvas.X, at.Y - canvas.Y);
    }

    // One pass that clears most pictures. At white, linear light rises 2.3 times as fast as the stored value.
    private static bool HasBrightEdge(MaskedImage tile, Smear smear, bool linearLight)
    {
        Plane grey = tile.Grey;
        float limit = 2 * SteepestScene / (linearLight ? 2.3f : 1),
            across = (float)smear.X,
            down = (float)smear.Y;
        for (int y = 0, brightRow = -3; y < grey.Height; y++)
        {
            // The row above is tested once it is known whether it or a neighbour is bright.
            brightRow = tile.MayExceed(y, Bright) && IsBright(grey.Vectors(y)) ? y : brightRow;
            if (y >= 2 && y - brightRow <= 2 && IsSteep(y - 1))
            {
                return true;
            }
        }

        return false;

        static bool IsBright(ReadOnlySpan<Lanes> row)
        {
            Lanes most = Lanes.Zero;
            foreach (Lanes values in row)
            {
                most = Max(most, values);
            }

            return Vector512.GreaterThanAny(most, Of(Bright));
        }

        bool IsSteep(int y)
        {
            Span<Lanes> left = grey.Vectors(y, -1),
                right = grey.Vectors(y, 1),
                above = grey.Vectors(y - 1),
                below = grey.Vectors(y + 1);
            for (int i = 0; i < left.Length; i++)
            {
                Lanes lit = Above(Max(Max(left[i], right[i]), Max(above[i], below[i])), Bright),
                    x = Ramp(i * Count);
                if (
                    lit.AsInt32() != Vector512<int>.Zero
                    && Vector512.GreaterThanAny(
                        Abs(((right[i] - left[i]) * across) + ((below[i] - above[i]) * down))
                            & lit
                            & Above(x, 0)
                            & Below(x, grey.Width - 1),
                        Of(limit)
                    )
                )
                {
                    return true;
                }
            }

            return false;
        }
    }

    private static Plane Spread(Plane source, Action<Plane, Plane> apply)
    {
        Plane target = source.Blank();
        apply(source, target);
        return target;
    }
}
