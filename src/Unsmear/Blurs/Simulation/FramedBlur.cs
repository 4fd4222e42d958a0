namespace Unsmear.Blurs;

/// <summary>
/// The papers' operator A: a blur of equal samples together with its edges, from the scene to the blurred picture.
/// The two differ in size when the edges are truncated or diffused. One instance serves one caller at a time.
/// </summary>
internal sealed class FramedBlur
{
    private readonly Lazy<(IBlurOperator Blur, Box Frame, Plane Canvas, Plane Blurred)> engine;

    private FramedBlur(Blur blur, Edges edges, Box size, bool sizeIsScene)
    {
        (Blur, Edges) = (blur, edges);
        Kernel = blur is IConvolution uniform ? SampledKernel.Of(uniform, centred: edges != Edges.Diffused) : null;
        (double X, double Y) reach = (blur as VaryingBlur)?.Reach ?? default;
        (Across, Down) = (
            AxisOf(size.Width, Kernel?.Width, reach.X, reach.Y),
            AxisOf(size.Height, Kernel?.Height, reach.Y, reach.X)
        );
        if (Math.Min(Math.Min(Across.Scene, Across.Data), Math.Min(Down.Scene, Down.Data)) < 1)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"With {Names.Of(edges)} edges the picture must be larger than the blur's extent of "
                    + $"{Across.Extent}x{Down.Extent} pixels."
            );
        }

        // A varying blur is stated on the sharp picture where there is one of known size, and otherwise on the blurred.
        bool onScene = sizeIsScene || edges == Edges.Diffused;
        blur.CheckFits(onScene ? new Box(0, 0, Across.Scene, Down.Scene) : DataBounds);
        Origin = onScene ? (Across.Before - Across.SceneStart, Down.Before - Down.SceneStart) : (0, 0);
        engine = new(Build);

        EdgeAxis AxisOf(int length, int? taps, double along, double across)
        {
            int side =
                taps is not null ? 0
                : across == 0 || along == 0 ? SampledKernel.BoxReach(2 * along)
                : (int)Math.Ceiling(along);
            (int before, int after) = taps is { } count ? (count - 1 - (count / 2), count / 2) : (side, side);
            return new EdgeAxis(
                sizeIsScene ? EdgeAxis.DataOf(length, before + after, edges) : length,
                before,
                after,
                edges
            );
        }
    }

    public Blur Blur { get; }

    public Edges Edges { get; }

    /// <summary>The kernel; null if the blur varies.</summary>
    public Plane? Kernel { get; }

    public EdgeAxis Across { get; }

    public EdgeAxis Down { get; }

    public Box DataBounds => new(0, 0, Across.Data, Down.Data);

    /// <summary>Where the blurred picture's first pixel lies in a varying blur's own coordinates.</summary>
    public (int X, int Y) Origin { get; }

    /// <summary>The smear of each blurred pixel, for a blur that varies.</summary>
    public SmearField Field => ((VaryingBlur)Blur).Field(DataBounds.Moved(Origin.X, Origin.Y));

    public static FramedBlur OfData(Blur blur, Edges edges, Box data) =>
        new(Checked(blur), edges, data, sizeIsScene: false);

    public static FramedBlur OfScene(Blur blur, Edges edges, Box scene) =>
        new(Checked(blur), edges, scene, sizeIsScene: true);

    public Plane Apply(Plane scene)
    {
        (IBlurOperator blur, Box frame, Plane canvas, Plane blurred) = engine.Value;
        (int left, int top) = (frame.X - Across.Before, frame.Y - Down.Before);
        Work.Rows(Across.Padded, Down.Padded, y =>
        {
            Span<float> to = canvas.Row(top + y).Slice(left, Across.Padded);
            to.Clear();
            if (Down.SourceOf(y) is >= 0 and int row)
            {
                scene.Row(row).CopyTo(to[Across.SceneStart..]);
                foreach ((int padded, int source) in Outside())
                {
                    to[padded] = scene[source, row];
                }
            }
        });
        blur.Apply(canvas, blurred);
        return blurred.Crop(frame);
    }

    public Plane ApplyAdjoint(Plane data)
    {
        (IBlurOperator blur, Box frame, _, Plane blurred) = engine.Value;
        Plane spread = blurred.Blank();
        blur.ApplyAdjoint(blurred.Fill(0).Paste(data, frame.X, frame.Y), spread);
        Plane padded = spread.Crop(frame.X - Across.Before, frame.Y - Down.Before, Across.Padded, Down.Padded),
            folded = padded.Crop(Across.SceneStart, 0, Across.Scene, Down.Padded);
        foreach ((int x, int source) in Outside())
        {
            for (int y = 0; y < padded.Height; y++)
            {
                folded[source, y] += padded[x, y];
            }
        }

        Plane scene = folded.Crop(0, Down.SceneStart, Across.Scene, Down.Scene);
        foreach (
            int y in Enumerable
                .Range(0, Down.Padded)
                .Where(y => Down.SourceOf(y) >= 0 && Down.SourceOf(y) != y - Down.SceneStart)
        )
        {
            scene.Paste(
                scene.Crop(0, Down.SourceOf(y), scene.Width, 1).Map(folded.Crop(0, y, scene.Width, 1), (a, b) => a + b),
                0,
                Down.SourceOf(y)
            );
        }

        return scene;
    }

    /// <summary>
    /// The scene's part of a plane that is aligned with the blurred picture, with its border repeated as needed.
    /// </summary>
    public Plane AsScene(Plane aligned) =>
        aligned.Window(Across.SceneStart - Across.Before, Down.SceneStart - Down.Before, Across.Scene, Down.Scene);

    /// <summary>The part of the scene that a restoration shows.</summary>
    public Plane Shown(Plane scene) =>
        scene.Crop(Across.Shown.Start, Down.Shown.Start, Across.Shown.Length, Down.Shown.Length);

    private static Blur Checked(Blur blur) =>
        blur switch
        {
            ObjectsBlur => throw new UnsmearException(
                "Moving objects take neither `Edges` nor a named method; leave those out, "
                    + "or state the smear with `LengthMapBlur`."
            ),
            IConvolution or VaryingBlur => blur,
            _ => new LineBlur(0, 0),
        };

    private IEnumerable<(int Padded, int Source)> Outside() =>
        Enumerable
            .Range(0, Across.SceneStart)
            .Concat(
                Enumerable.Range(Across.SceneStart + Across.Scene, Across.Padded - Across.SceneStart - Across.Scene)
            )
            .Select(padded => (padded, Across.SourceOf(padded)))
            .Where(pair => pair.Item2 >= 0);

    private (IBlurOperator, Box, Plane, Plane) Build()
    {
        if (Kernel is not null)
        {
            var plain = new Plane(FftSize.AtLeast(Across.Padded, 2), FftSize.AtLeast(Down.Padded, 2));
            return (
                new ConvolutionOperator(KernelShape.Response(Kernel, plain.Width, plain.Height)),
                DataBounds.Moved(Across.Before, Down.Before),
                plain,
                plain.Blank()
            );
        }

        SmearField field = Field;
        (Box frame, int width, int height) = VaryingOperator.Layout(field, Across.Before, Down.Before);
        var canvas = new Plane(width, height);
        return (new VaryingOperator(field, frame, canvas, equalSamples: true), frame, canvas, canvas.Blank());
    }
}
