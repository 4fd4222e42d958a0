using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// A frame whose even and odd rows were exposed one after the other. Each field is a picture of its own moment. Its
/// missing rows come from the other field, moved back, where the two agree, and are interpolated where they do not.
/// </summary>
internal sealed class Interlacing : IWrapping
{
    private const int SmallestSide = 16,
        MatchedWidth = 1024,
        MatchedHeight = 384;

    // Between fields that agree lie only noise and the finest detail, of which smoothing leaves less than the first
    // share.
    private const float Agreeing = 0.5f,
        Disagreeing = 0.7f;

    private readonly Sheet outer;
    private readonly int first;
    private readonly bool staysInterlaced;

    private Interlacing(Sheet outer, int first, bool staysInterlaced)
    {
        (this.outer, this.first, this.staysInterlaced) = (outer, first, staysInterlaced);
        Inner = Progressive(first);
    }

    public Noticed Name => Noticed.Interlaced;

    public Sheet Inner { get; }

    /// <param name="sheet">The picture.</param>
    /// <param name="stated">What the user or the video says, of the input.</param>
    /// <param name="top">How many of its rows were cut off above it.</param>
    /// <param name="staysInterlaced">
    /// Whether to give back both fields, as for a video, or the first one's moment alone.
    /// </param>
    /// <exception cref="UnsmearException">The picture is said to be interlaced, and cannot be.</exception>
    public static Interlacing? Find(Sheet sheet, Fields stated, int top, bool staysInterlaced)
    {
        bool mayBe = Math.Min(sheet.Bounds.Width, sheet.Bounds.Height) >= SmallestSide;
        return stated switch
        {
            Fields.None => null,
            Fields.Auto when !mayBe || !Comb.Shows(sheet) => null,
            _ when mayBe => new Interlacing(sheet, (top + (stated == Fields.Bottom ? 1 : 0)) & 1, staysInterlaced),
            _ => throw new UnsmearException(
                ErrorCode.Mismatch,
                $"A picture needs {SmallestSide} pixels a side to be restored by fields; say `Fields.None`."
            ),
        };
    }

    public Plane[] PutBack(Func<Sheet, Plane[]> restore)
    {
        Plane[] early = restore(Inner);
        return !staysInterlaced
            ? early
            :
            [
                .. early.Zip(restore(Progressive(1 - first)), (own, late) =>
                    PlaneLayout.Woven(own.Field(first), late.Field(1 - first), first, own.Height)
                ),
            ];
    }

    // How far to move in the first to find what the second shows, by correlation with the spectrum mostly evened out.
    private static (double X, double Y) Offset(Plane own, Plane other)
    {
        using Recycling scope = Recycling.Open();
        Box box = new Box(own.Width / 2, own.Height / 2, 0, 0)
            .Grown(MatchedWidth / 2, MatchedHeight / 2)
            .Within(own.Bounds);
        (int width, int height) = (FftSize.AtLeast(box.Width, 2), FftSize.AtLeast(box.Height, 2));
        Plane window = new Plane(box.Width, box.Height).Draw(
            (x, y) => LaneMath.SinPi((x + Of(0.5f)) / box.Width) * LaneMath.SinPi((y + Of(0.5f)) / box.Height)
        );
        Spectrum cross = Transformed(own);
        cross.Set(cross, Transformed(other), (a, b) =>
            a.TimesConjugate(b) * LaneMath.Pow((a.Power * b.Power) + Of(1e-12f), -0.3f)
        );
        (int reachX, int reachY) = (box.Width / 4, box.Height / 4);
        Plane match = Blurs.KernelShape.Unwrapped(Fft.Inverse(cross), reachX + 1, reachY + 1).Gaussian(1);
        (int x, int y) = (
            from row in Enumerable.Range(1, match.Height - 2)
            from column in Enumerable.Range(1, match.Width - 2)
            select (column, row)
        ).MaxBy(at => match[at.column, at.row]);
        return (
            x - reachX - 1 + Vertex(match[x - 1, y], match[x, y], match[x + 1, y]),
            y - reachY - 1 + Vertex(match[x, y - 1], match[x, y], match[x, y + 1])
        );

        Spectrum Transformed(Plane field)
        {
            Plane part = field.Crop(box);
            return Fft.Forward(
                new Plane(width, height).Paste(
                    part.Map(part.Gaussian(6), window, (v, around, weight) => (v - around) * weight),
                    0,
                    0
                )
            );
        }

        static double Vertex(double before, double at, double after) =>
            Math.Clamp((after - before) / (2 * Math.Max(1e-20, (2 * at) - before - after)), -0.5, 0.5);
    }

    private Sheet Progressive(int parity)
    {
        (Plane[] own, Plane[] other) = (FieldsOf(parity), FieldsOf(1 - parity));

        // The missing rows lie half a row from the field's own. A fixed camera's other field has just those, however a
        // mover matches.
        double missing = parity == 0 ? 0.5 : -0.5;
        (Plane[] surprises, Plane trust, _) = (
            ((double, double)[])[(0, missing), Offset(MaskedImage.Luma(own), MaskedImage.Luma(other))]
        )
            .Select(Compared)
            .MaxBy(each => each.Agreeing);
        return outer.With(
            [
                .. own.Zip(surprises, (field, surprise) =>
                    PlaneLayout.Woven(
                        field,
                        surprise.Map(trust, field.Shifted(0, missing), MulAdd),
                        parity,
                        outer.Bounds.Height
                    )
                ),
            ],
            outer.Seen
        );

        // The nearer the other field's rows come to the missing ones, the more they tell.
        (Plane[] Surprises, Plane Trust, double Agreeing) Compared((double Across, double Down) offset)
        {
            double rows = Math.Round(offset.Down - missing),
                nearness = Math.Abs(double.SinPi(offset.Down - rows));
            float gain = (float)(1.15 * nearness / ((nearness * nearness) + 0.15));
            Plane[] gaps =
            [
                .. own.Zip(other, (a, b) =>
                    b.Shifted(-offset.Across, -rows)
                        .Map(a.Shifted(0, offset.Down - rows), (seen, guess) => seen - guess)
                ),
            ];
            Plane agreement = Agreement(MaskedImage.Luma(gaps), MaskedImage.Luma(own), parity);
            return (
                gaps,
                agreement.Map(Overlap(parity, -offset.Across, -rows), (agrees, overlaps) => agrees * overlaps * gain),
                agreement.Mean()
            );
        }
    }

    private static Plane Agreement(Plane surprise, Plane own, int parity)
    {
        Plane size = surprise.Map(Abs).Gaussian(2),
            smooth = surprise.Gaussian(1.2).Map(Abs).Gaussian(2);
        Plane detail = own.Window(0, parity == 0 ? 1 : -1, own.Width, own.Height)
            .Map(own, (a, b) => Abs(a - b))
            .Gaussian(2);

        // Nor is there a comb where the surprise is small beside the steps between the field's own rows.
        return size.Map(smooth, detail, (all, left, steps) =>
            Clamp(
                (Of(Disagreeing) - Min(left / (all + Of(Sheet.Level / 2)), all / (steps + Of(Sheet.Level))))
                    / (Disagreeing - Agreeing),
                0,
                1
            )
        );
    }

    // 1 where the other field, moved back, shows the exposure.
    private Plane Overlap(int parity, double across, double down)
    {
        Plane seen = (outer.Seen ?? outer.Main.Blank().Fill(1)).Field(1 - parity);
        Plane rimmed = new Plane(seen.Width + 2, seen.Height + 2).Paste(seen, 1, 1);
        return rimmed.Window(1 + (int)Math.Round(across), 1 + (int)down, seen.Width, seen.Height);
    }

    private Plane[] FieldsOf(int parity) =>
        Array.ConvertAll(outer.Colours, colour =>
            outer.Seen is null ? colour.Field(parity) : Holes.Fill(colour.Field(parity), outer.Seen.Field(parity))
        );
}
