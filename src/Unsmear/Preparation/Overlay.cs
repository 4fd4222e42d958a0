using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// Finds a burnt-in clock, caption or logo: a few small places that are as sharp as drawn, in a picture that is
/// otherwise not. A shop sign is smeared with the rest, and a burnt-out lamp has sharp ends but no strokes.
/// </summary>
internal static class Overlay
{
    // A picture that is sharp in more places than this is simply sharp.
    private const double MostArea = 0.25;
    private const int MostClusters = 60,
        MostLogos = 3;

    // The fine detail that marks ink, and the share of it down to which a mark is followed.
    private const float Strong = 0.022f,
        Weak = 0.45f;
    private const int LeastInk = 40,
        SmallestSide = 32;

    // Letters that are this far apart are one caption, and a plate behind it reaches at most this far.
    private const int Gap = 14,
        Padding = 24;

    // Print crosses this many edges in each row, and in each pixel. A logo crosses this many both ways, or has colours
    // of its own.
    private const double PrintEdges = 7,
        PrintDensity = 0.05,
        LogoEdges = 3;

    // A logo's middle lies within this share of the picture from a corner.
    private const double Margin = 0.2;

    // The share of fine detail over a whole mark; the sharpest smeared print has a fifth.
    private const double PrintFineShare = 0.22,
        LogoFineShare = 0.19;

    public static Cutout? Find(Sheet sheet)
    {
        Box whole = sheet.Bounds;
        if (
            Math.Min(whole.Width, whole.Height) < SmallestSide
            || Ink.Blocks(sheet) is not { } blocks
            || blocks.Mean() > MostArea
        )
        {
            return null;
        }

        Box[] clusters =
        [
            .. Islands
                .Of(blocks.BoxMean(1))
                .Select(island => island.Box)
                .Select(cells =>
                    new Box(
                        cells.X * Ink.BlockWidth,
                        cells.Y * Ink.BlockHeight,
                        cells.Width * Ink.BlockWidth,
                        cells.Height * Ink.BlockHeight
                    )
                        .Grown(2 * Gap, Gap)
                        .Within(whole)
                ),
        ];
        if (clusters.Length > MostClusters || clusters.Sum(box => box.Area) > (2 * MostArea * whole.Area) + 60_000)
        {
            return null;
        }

        (double X, double Y) way = Ink.CalmestWay(sheet.Main);
        Mark[] marks =
        [
            .. Work.Select(clusters.Length, i => MarksIn(sheet, clusters[i], way)).SelectMany(each => each),
        ];

        // Among lamps, a blob is one more lamp.
        bool mayBeLogos = marks.Count(mark => !mark.IsPrint) <= MostLogos;
        Mark[] added =
        [
            .. marks.Where(mark => mark.IsPrint || (mayBeLogos && mark.IsLogo && IsInCorner(mark.Box, whole))),
        ];
        double stray = marks
            .Where(mark => !mark.IsLamp && !added.Any(own => own.Box.Grown(Padding, Padding).Within(mark.Box).Area > 0))
            .Sum(mark => mark.Ink);
        if (added.Length == 0 || stray > 0.3 * added.Sum(mark => mark.Ink))
        {
            return null;
        }

        Plane inside = sheet.Main.Blank().Fill(1);
        foreach (
            Box box in added.Select(mark =>
                mark.IsPrint ? WithPlate(sheet, mark.Box) : mark.Box.Grown(Gap / 2, Gap / 2).Within(whole)
            )
        )
        {
            inside.Paste(new Plane(box.Width, box.Height), box.X, box.Y);
        }

        return inside.Mean() < 1 - MostArea ? null : new Cutout(Noticed.Overlay, sheet, whole, inside);
    }

    private static bool IsInCorner(Box box, Box whole)
    {
        return IsNearEnd(box.X, box.Width, whole.Width) && IsNearEnd(box.Y, box.Height, whole.Height);

        static bool IsNearEnd(int start, int size, int length) =>
            size < Margin * length && Math.Abs(((start + (size / 2.0)) / length) - 0.5) > 0.5 - Margin;
    }

    private static Mark[] MarksIn(Sheet sheet, Box box, (double X, double Y) way)
    {
        using Recycling scope = Recycling.Open();
        Plane[] colours = Array.ConvertAll(sheet.Colours, colour => colour.Crop(box));
        Plane clear = sheet.Seen?.Crop(box).BoxMean(6) ?? colours[0].Blank().Fill(1);
        List<Mark[]> views = [MarksIn(sheet, way, colours, clear, MaskedImage.Luma(colours))];

        // Coloured print may be no brighter than the scene behind it, and codecs keep colour at half the size.
        foreach (int shrink in colours.Length == 1 ? [] : (int[])[1, 2])
        {
            Plane[] own = shrink == 1 ? colours : Array.ConvertAll(colours, colour => colour.Pooled(shrink));
            Plane luma = MaskedImage.Luma(own);
            views.AddRange(
                from colour in (Plane[])[own[2], own[0]]
                select Array.ConvertAll(
                    MarksIn(
                        sheet,
                        way,
                        own,
                        shrink == 1 ? clear : clear.Pooled(shrink),
                        luma.Map(colour, (a, b) => a - b)
                    ),
                    mark => mark.Enlarged(shrink)
                )
            );
        }

        return Array.ConvertAll(
            views.MaxBy(marks => marks.Where(mark => mark.IsPrint).Sum(mark => mark.Box.Width))!,
            mark => mark with { Box = mark.Box.Moved(box.X, box.Y).Within(sheet.Bounds) }
        );
    }

    private static Mark[] MarksIn(Sheet sheet, (double X, double Y) way, Plane[] colours, Plane clear, Plane grey)
    {
        using Recycling scope = Recycling.Open();
        Box box = grey.Bounds;
        var sharpness = new Ink(grey);
        Plane ink = sharpness.Strength.Set(sharpness.Strength, clear, (own, seen) => own & Above(seen, 0.999f));
        float strong = Math.Max(Strong, 1.5f * sheet.Noise);
        if (ink.ShareBelow(strong) > 1 - ((double)LeastInk / box.Area))
        {
            return [];
        }

        Plane weak = Ink.Jumps(colours, way),
            joined = weak.Set(ink, weak, clear, (v, jump, seen) =>
                    Max(jump, OneWhere(Above(v, Weak * strong))) & Above(seen, 0.999f)
                )
                .Clone();
        for (int gap = 1; gap <= Gap; gap *= 2)
        {
            using Recycling step = Recycling.Open();
            joined.Set(joined, joined.Window(-gap, 0, box.Width, box.Height), Max);
        }

        ink.Set(ink, v => OneWhere(Above(v, strong)));
        return
        [
            .. Islands
                .Of(joined)
                .Select(island => island.Under(weak))
                .OfType<Island>()
                .Where(pixels => pixels.SumOf(ink) >= LeastInk)
                .Select(pixels => MarkOf(grey, sharpness, pixels)),
        ];
    }

    private static Mark MarkOf(Plane grey, Ink sharpness, Island pixels)
    {
        using Recycling scope = Recycling.Open();
        Box box = pixels.Box;
        Plane part = grey.Crop(box);
        (float darkest, float brightest) = part.Range();
        Plane nearBrightest = part.Map(v => OneWhere(Above(v, brightest - 0.07f))).BoxMean(4);
        bool isAllBurnt =
            brightest > 0.6f
            && pixels.Count(at => nearBrightest[at.X - box.X, at.Y - box.Y] > 1e-3f) > 0.75 * pixels.Count;
        float least = 0.3f * (brightest - darkest);
        (double across, double down) = (EdgesPerRow(part, least), EdgesPerRow(part.Transposed(), least));
        (double fineShare, double evenness) = sharpness.Within(box);
        bool isPrint =
            across >= Math.Max(PrintEdges, PrintDensity * box.Width)
            && down >= 1.3
            && box.Width > 1.5 * box.Height
            && pixels.Count > 0.3 * box.Area
            && fineShare > PrintFineShare
            && evenness > 0.2;
        bool isLogo =
            Math.Min(box.Width, box.Height) >= 12
            && (!isAllBurnt || Math.Min(across, down) >= LogoEdges)
            && fineShare > LogoFineShare
            && evenness > 0.1;
        return new Mark(box, pixels.Count, isPrint, isLogo, isAllBurnt);
    }

    private static double EdgesPerRow(Plane part, float least)
    {
        int edges = 0;
        for (int y = 0; y < part.Height; y++)
        {
            Span<float> row = part.Row(y);
            for (int x = 2, last = 0; x < row.Length; x++)
            {
                int way = Math.Abs(row[x] - row[x - 2]) > least ? Math.Sign(row[x] - row[x - 2]) : 0;
                (edges, last) = (edges + (way != 0 && way != last ? 1 : 0), way);
            }
        }

        return (double)edges / part.Height;
    }

    // A caption often lies on a plate or a band, whose straight edges are as sharp as its letters.
    private static Box WithPlate(Sheet sheet, Box print)
    {
        const double Abrupt = 0.7;
        const float LeastJump = 0.03f;
        Box box = print;
        foreach (int index in (int[])[1, 3, 0, 2])
        {
            var side = new Side(sheet, box, index);
            int? edge = Enumerable
                .Range(-Padding, Padding + 2)
                .Reverse()
                .Cast<int?>()
                .FirstOrDefault(line => side.IsAbrupt(line!.Value, LeastJump, Abrupt));
            box = (edge is null ? box : side.From(Math.Min(0, edge.Value - 3))).Within(sheet.Bounds);
            while (
                edge is null && !side.IsLevel && box.Height > print.Height && Continues(side = side with { Box = box })
            )
            {
                box = side.From(-Padding).Within(sheet.Bounds);
            }
        }

        return box.Grown(1, 1).Within(sheet.Bounds);

        bool Continues(Side side) =>
            (side with { Box = side.From(-Padding) }).Before(Padding).Within(sheet.Bounds) is { Area: > 0 } next
            && ((int[])[1, 3]).Any(level =>
                Enumerable.Range(1, 4).Any(line => new Side(sheet, next, level).IsAbrupt(line, LeastJump, Abrupt / 2))
            );
    }

    private sealed record Mark(Box Box, int Ink, bool IsPrint, bool IsLogo, bool IsLamp)
    {
        public Mark Enlarged(int factor) =>
            this with
            {
                Box = new Box(Box.X * factor, Box.Y * factor, Box.Width * factor, Box.Height * factor),
                Ink = Ink * factor * factor,
            };
    }
}
