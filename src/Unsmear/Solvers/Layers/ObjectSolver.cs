using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>Restores the objects of a picture from the back to the front, and leaves the rest as it was.</summary>
internal static class ObjectSolver
{
    // A layered tile holds two canvases, so a thing that needs several tiles gets smaller ones.
    private const int WholeSide = 800,
        TileSide = 560,
        Margin = 8;

    // The rim of a still object is unsure by this many pixels.
    private const int Rim = 2;

    /// <summary>The part of the picture that an object's restoration reads and changes.</summary>
    public static Box Window(MovingObject thing, Box picture)
    {
        (double x, double y) = ((IConvolution)thing.Smear!).Reach;
        return thing.Box.Grown((int)x + Margin, (int)y + Margin).Within(picture);
    }

    /// <param name="image">The picture.</param>
    /// <param name="blur">Its objects.</param>
    /// <param name="empty">The same view without them; null if that is not known.</param>
    /// <param name="statistics">The noise and the light.</param>
    /// <param name="quality">How much time to spend.</param>
    /// <param name="progress">Told the share of objects that are done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Plane[] Solve(
        MaskedImage image,
        ObjectsBlur blur,
        Plane[]? empty,
        Statistics statistics,
        Quality quality,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        Plane[] result = [.. image.Unmended.Select(colour => colour.Clone())];
        foreach (
            (int index, MovingObject thing) in blur.Objects.Index().Where(each => !each.Item.Smear!.ChangesNothing)
        )
        {
            using Recycling scope = Recycling.Open();
            Box window = Window(thing, image.Bounds);
            MaskedImage part = image.Crop(window);
            Plane hidden = blur
                .Objects.Skip(index + 1)
                .Where(other =>
                    other.Smear!.ChangesNothing && other.Outline.Count > 0 && other.Box.Within(window).Area > 0
                )
                .Aggregate(part.Grey.Blank(), (sofar, other) => sofar.Set(sofar, Outlines.Mask(other, window), Max));
            Plane[] restored = Tiling.Solve(
                hidden.Mean() > 0 ? Without(part, hidden) : part,
                ((IConvolution)thing.Smear!).Reach,
                Math.Max(window.Width, window.Height) <= WholeSide ? WholeSide : TileSide,
                (tile, box) => Solved(tile, box.Moved(window.X, window.Y), thing),
                null
            );
            Plane shown = hidden
                .BoxMean(1)
                .Map(Fade(window, image.Bounds), (share, fade) => (Lanes.One - Min(share * 2, 1)) * fade);
            for (int channel = 0; channel < result.Length; channel++)
            {
                // Changes add up, so that things which touch each take their own ghost away.
                Plane change = restored[channel]
                    .Map(part.Colours[channel], shown, (now, was, share) => (now - was) * share);
                Plane sofar = result[channel]
                    .Crop(window)
                    .Map(image.Unmended[channel].Crop(window), part.Colours[channel], (now, was, mended) =>
                        mended + (now - was)
                    );
                result[channel]
                    .Paste(
                        change.Map(sofar, result[channel].Crop(window), (by, v, kept) =>
                            Choose(Above(Abs(by), 1e-6f), v + by, kept)
                        ),
                        window.X,
                        window.Y
                    );
            }

            progress?.Invoke((index + 1.0) / blur.Objects.Count);
        }

        return result;

        Plane[] Solved(MaskedImage tile, Box box, MovingObject thing)
        {
            Plane outline = Outlines.Mask(thing, box);
            return outline.Range() switch
            {
                (_, 0) => [.. tile.Colours.Select(colour => colour.Clone())],
                (1, _) => UniformSolver.Solve(tile, thing.Smear!, statistics, quality, cancellation),
                _ => new LayerSolver(
                    tile,
                    outline,
                    thing.Smear!,
                    empty?.Select(colour => colour.Crop(box)).ToArray(),
                    statistics
                ).Solve(quality, cancellation),
            };
        }
    }

    /// <summary>
    /// Over a window: 1 within, and falling to 0 at those of its sides that are not the picture's. A box may lie on
    /// something larger, as a plate does on a car, and its restoration must not end in a seam.
    /// </summary>
    public static Plane Fade(Box window, Box picture)
    {
        return new Plane(window.Width, window.Height).Draw(
            (x, y) =>
                Ramp(x, window.X > 0)
                * Ramp(y, window.Y > 0)
                * Ramp(Of(window.Width - 1) - x, window.Right < picture.Right)
                * Ramp(Of(window.Height - 1) - y, window.Bottom < picture.Bottom)
        );

        static Lanes Ramp(Lanes inward, bool fades) => fades ? Clamp(inward / (Margin - 2), 0, 1) : Lanes.One;
    }

    private static MaskedImage Without(MaskedImage part, Plane hidden)
    {
        Plane seen = hidden.BoxMean(Rim).Map(share => OneWhere(Below(share, 0.01f)));
        return part.With(
            [.. part.Colours.Select(colour => Holes.Fill(colour, seen))],
            part.Seen?.Map(seen, Min) ?? seen
        );
    }
}
