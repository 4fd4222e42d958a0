using Unsmear.Numerics;

namespace Unsmear.Files.Tiff;

/// <summary>Reads a TIFF's pages with their bands, gaps and tags.</summary>
internal static class TiffReader
{
    private const int MostSamples = 512;

    public static PictureFile Read(Stream stream, PixelBudget budget)
    {
        List<TiffDirectory> all = DirectoryReader.Pages(stream);
        TiffKinds.RefuseOthers(all);
        int[] wanted = [.. Enumerable.Range(0, all.Count).Where(i => !TiffKinds.IsAuxiliary(all[i])).DefaultIfEmpty()];
        foreach (TiffDirectory page in wanted.Select(i => all[i]))
        {
            // Four samples count as one pixel, as in a colour picture.
            long samples = page.Number(Tags.Samples, 1) is >= 1 and <= MostSamples and var count
                ? count
                : throw new UnsmearException(ErrorCode.Unsupported, $"A pixel has from 1 to {MostSamples} bands.");
            for (int group = 0; group < samples; group += 4)
            {
                budget.Spend(page.Number(Tags.Width), page.Number(Tags.Height));
            }
        }

        var pages = VipsReader.Run(PictureFormat.Tiff, () =>
            Array.ConvertAll(wanted, i => ReadPage(stream, i, all[i]))
        );
        string?[] dropped =
        [
            wanted.Length < all.Count || all.Any(page => page.Below.Count > 0) ? "its smaller copies and masks" : null,
            all.Any(KeptTags.AreLost) ? "its maker's private tags or layers" : null,
            KeptTags.NamesOtherFiles(pages[0].Page.Tags)
                ? "the link to the other files of its OME set, which still leads to the smeared ones"
                : null,
        ];
        Metadata first = pages[0].Metadata;
        return new PictureFile([.. pages.Select(page => page.Picture)], pages.Max(page => page.Depth))
        {
            Bands = pages.Any(page => page.Bands.Length > 0) ? [.. pages.Select(page => page.Bands)] : [],
            Metadata = first with
            {
                TiffPages = [.. pages.Select(page => page.Page)],
                Dropped = [.. first.Dropped, .. dropped.OfType<string>()],
            },
        };
    }

    private static (Picture Picture, Picture[] Bands, SampleDepth Depth, TiffPage Page, Metadata Metadata) ReadPage(
        Stream stream,
        int index,
        TiffDirectory page
    )
    {
        // Programs for maps ignore the orientation, so a map's pixels and its tag both stay.
        int orientation = page.Has(KeptTags.Georeferencing) ? 1 : (int)page.Number(Tags.Orientation, 1);
        bool isRaw = RawSamples.AreNeededFor(page);
        (Picture read, SampleDepth depth, Metadata metadata) = isRaw
            ? (
                new Picture([.. RawSamples.Read(stream, page).Select(plane => Upright(plane, orientation))]),
                SampleType.Of(page).Depth,
                MetadataOf(page)
            )
            : VipsReader.ReadPage(stream, PictureFormat.Tiff, index, turns: orientation != 1);
        Plane[] planes = read.Planes;
        TiffColours.FromYCbCr(page, planes);
        if (isRaw && TiffColours.IsLab(page))
        {
            TiffColours.FromLab(page, planes);
            metadata = metadata with
            {
                Blocks = metadata.Blocks.Where(block => block.Key != Metadata.IccProfile).ToDictionary(),
                Dropped = [Losses.Inks],
            };
        }

        int colours =
            page.Number(Tags.Photometric, 1) <= 1
            || planes.Length < 3
            || (
                page.Number(Tags.Samples, 1) - (page[Tags.ExtraSamples]?.Count ?? 0) == 1
                && planes.Length == page.Number(Tags.Samples, 1)
            )
                ? 1
                : 3;
        long[] extras = ExtrasOf(page, planes.Length - colours);
        Plane[] alpha = [.. planes[colours..].Where((_, i) => extras[i] == TiffPage.Alpha)],
            bands = [.. planes[colours..].Except(alpha)];
        if (isRaw && alpha is [Plane cover] && page[Tags.ExtraSamples]?.Numbers.Contains(1) == true)
        {
            Array.ForEach(planes[..colours], plane =>
                plane.Set(plane, cover, (v, share) => v / Lane.Max(share, 1e-6f))
            );
        }

        Gaps? gaps =
            page.Number(Tags.Photometric, 1) == 3
                ? null
                : Gaps.Mark(page, bands.Select(band => (Plane[])[band]).Prepend(planes[..colours]));
        TiffDirectory kept = KeptTags.Of(page).Where(tag => tag.Code != Tags.NoData || gaps is not null);
        kept =
            orientation == 1 && page[Tags.Orientation] is { } stays ? kept.With(stays)
            : orientation > 4 && kept[Tags.XResolution] is { } across && kept[Tags.YResolution] is { } down
                ? kept.With(across with { Code = down.Code }, down with { Code = across.Code })
            : kept;
        metadata =
            gaps is null && page.Has(Tags.NoData)
                ? metadata with
                {
                    Dropped = [.. metadata.Dropped, "its no-data value"],
                }
                : metadata;
        var held = new TiffPage(
            kept,
            planes[0].Bounds,
            isRaw ? SampleType.Of(page) : SampleType.Of(depth),
            extras,
            gaps
        );
        return (
            new Picture([.. planes[..colours], .. alpha]),
            [.. bands.Select(band => new Picture(band))],
            depth,
            held,
            metadata
        );
    }

    // Old programs wrote alpha as one more sample and did not say so. Only the first alpha is one.
    private static long[] ExtrasOf(TiffDirectory page, int count)
    {
        long[] said = page[Tags.ExtraSamples]?.Numbers ?? (count == 1 ? [TiffPage.Alpha] : []);
        int alpha = Array.FindIndex(said, kind => kind is 1 or TiffPage.Alpha);
        return [.. Enumerable.Range(0, count).Select(i => i == alpha ? TiffPage.Alpha : TiffPage.Band)];
    }

    private static Metadata MetadataOf(TiffDirectory page)
    {
        (string Name, int Code)[] blocks =
        [
            (Metadata.IccProfile, Tags.Icc),
            (Metadata.Xmp, Tags.Xmp),
            (Metadata.Iptc, Tags.Iptc),
        ];
        return Metadata.None with
        {
            Blocks = blocks
                .Where(block => page.Has(block.Code))
                .ToDictionary(block => block.Name, block => page[block.Code]!.Bytes),
            PixelsPerMillimetre = (Resolution(Tags.XResolution), Resolution(Tags.YResolution))
                is (> 0 and < 1e6 and var x, > 0 and < 1e6 and var y)
                ? (x, y)
                : null,
        };

        double Resolution(int code) =>
            page[code] is { Type: TiffTag.Rational } tag
            && (tag with { Type = TiffTag.Long }).Numbers is [long above, long below]
                ? (double)above / below / (page.Number(Tags.ResolutionUnit, 2) == 3 ? 10 : 25.4)
                : 0;
    }

    private static Plane Upright(Plane plane, int orientation)
    {
        plane = orientation is >= 5 and <= 8 ? plane.Transposed() : plane;
        (bool across, bool down) = (orientation is 2 or 3 or 6 or 7, orientation is 3 or 4 or 7 or 8);
        return across || down
            ? plane.MirroredWindow(across ? plane.Width : 0, down ? plane.Height : 0, plane.Width, plane.Height)
            : plane;
    }
}
