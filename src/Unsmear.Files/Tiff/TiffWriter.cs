using Unsmear.Numerics;

namespace Unsmear.Files.Tiff;

/// <summary>
/// Writes uncompressed TIFF with every tag that was read, which libvips cannot. The pages' pixels follow one another
/// after all the directories, as ImageJ expects of a stack.
/// </summary>
internal static class TiffWriter
{
    public static void Write(Stream stream, PictureFile file)
    {
        TiffDirectory camera = file.Metadata.CameraTags;
        Sheet[] sheets = [.. file.Pages.Select((_, i) => new Sheet(file, i, camera))];
        long directoriesEnd = 8 + sheets.Sum(sheet => sheet.Directory(0).Length);
        if (directoriesEnd + sheets.Sum(sheet => sheet.Bytes) > uint.MaxValue)
        {
            throw new UnsmearException(
                ErrorCode.TooLarge,
                "The picture is over TIFF's limit of 4 GB; write it as PNG or PFM."
            );
        }

        stream.Write(TiffDirectory.Header(camera.IsBigEndian));
        (long at, long pixelsAt) = (8, directoriesEnd);
        foreach (Sheet sheet in sheets)
        {
            TiffDirectory directory = sheet.Directory(pixelsAt);
            directory.Write(stream, at, sheet == sheets[^1] ? 0 : at + directory.Length);
            (at, pixelsAt) = (at + directory.Length, pixelsAt + sheet.Bytes);
        }

        Array.ForEach(sheets, sheet => sheet.WritePixels(stream));
    }

    private sealed class Sheet
    {
        private const int BytesPerWrite = 1 << 18;

        private readonly Picture picture;
        private readonly TiffDirectory described;
        private readonly SampleType type;
        private readonly Gaps? gaps;
        private readonly long[] extras;

        // Each sample's plane, and which of the gaps' masks is its own; alpha has none.
        private readonly (Plane Plane, int? Mask)[] samples;

        public Sheet(PictureFile file, int index, TiffDirectory camera)
        {
            (picture, TiffPage? read) = (file.Pages[index], file.TiffPageOf(index));
            Plane[] bands =
            [
                .. file.BandsOf(index)
                    .Select(band =>
                        band.Bounds == picture.Bounds && band.Channels == 1
                            ? band.Planes[0]
                            : throw new UnsmearException(
                                ErrorCode.Mismatch,
                                "Each band must be a grey picture of its page's size."
                            )
                    ),
            ];
            long[] plain = [.. picture.Alpha is null ? [] : (long[])[TiffPage.Alpha], .. new long[bands.Length]];
            extras = read?.Extras.Order().SequenceEqual(plain.Order()) == true ? read.Extras : plain;
            int band = 0;
            samples =
            [
                .. picture.Colours.Select(colour => (colour, (int?)0)),
                .. extras.Select(kind => kind == TiffPage.Alpha ? (picture.Alpha!, (int?)null) : (bands[band], ++band)),
            ];
            type = read?.Type.Depth == file.Depth ? read.Type : SampleType.Of(file.Depth);
            gaps = type == read?.Type && read.Gaps?.Masks.Length == bands.Length + 1 ? read.Gaps : null;
            described = read is null
                ? Described(camera, file.Metadata)
                : read.Tags.Where(tag => tag.Code != Tags.NoData || gaps is not null);
            described =
                picture.Colours.Length == file.Picture.Colours.Length
                    ? described.With(Block(file.Metadata, Metadata.IccProfile, Tags.Icc))
                    : described;
            described = described.With(Block(file.Metadata, Metadata.Xmp, Tags.Xmp).Where(_ => index == 0));
        }

        public long Bytes => (long)RowLength * picture.Height;

        private int RowLength => (int)((((long)picture.Width * samples.Length * type.Bits) + 7) / 8);

        public TiffDirectory Directory(long pixelsAt) =>
            described.With([
                Longs(Tags.Width, picture.Width),
                Longs(Tags.Height, picture.Height),
                Shorts(Tags.Bits, [.. samples.Select(_ => (long)type.Bits)]),
                Shorts(Tags.Compression, 1),
                Shorts(Tags.Photometric, picture.Colours.Length == 1 ? 1 : 2),
                Longs(Tags.StripOffsets, pixelsAt),
                Shorts(Tags.Samples, samples.Length),
                Longs(Tags.RowsPerStrip, picture.Height),
                Longs(Tags.StripBytes, Bytes),
                Shorts(Tags.Planar, 1),
                Shorts(Tags.SampleFormat, [.. samples.Select(_ => (long)type.Format)]),
                .. extras.Length == 0 ? [] : (TiffTag[])[Shorts(Tags.ExtraSamples, extras)],
            ]);

        public void WritePixels(Stream stream)
        {
            int rowsPerWrite = Math.Clamp(BytesPerWrite / RowLength, 1, picture.Height);
            var buffer = new byte[rowsPerWrite * RowLength];
            var interleaved = new Picture([.. samples.Select(sample => sample.Plane)]);
            for (int top = 0; top < picture.Height; top += rowsPerWrite)
            {
                int rows = Math.Min(rowsPerWrite, picture.Height - top);
                for (int row = 0; row < rows; row++)
                {
                    Fill(buffer.AsSpan(row * RowLength, RowLength), top + row, interleaved);
                }

                stream.Write(buffer, 0, rows * RowLength);
            }
        }

        private static TiffDirectory Described(TiffDirectory camera, Metadata metadata)
        {
            const long Parts = 1000;
            (double across, double down) = metadata.PixelsPerMillimetre ?? (1, 1);
            TiffTag[] iptc = metadata.PlainIptc is { } block
                ? [new(Tags.Iptc, TiffTag.Undefined, block, camera.IsBigEndian)]
                : [];
            return camera.With([
                PerCentimetre(Tags.XResolution, across),
                PerCentimetre(Tags.YResolution, down),
                camera.Tag(Tags.ResolutionUnit, TiffTag.Short, 3),
                .. iptc,
            ]);

            TiffTag PerCentimetre(int code, double perMillimetre) =>
                camera.Tag(
                    code,
                    TiffTag.Rational,
                    (long)Math.Min(uint.MaxValue, Math.Round(perMillimetre * 10 * Parts)),
                    Parts
                );
        }

        private IEnumerable<TiffTag> Block(Metadata metadata, string name, int code) =>
            metadata.BlockToWrite(name) is [_, ..] bytes
                ? [new TiffTag(code, code == Tags.Xmp ? 1 : TiffTag.Undefined, bytes, described.IsBigEndian)]
                : [];

        private TiffTag Longs(int code, long value) => described.Tag(code, TiffTag.Long, value);

        private TiffTag Shorts(int code, params long[] values) => described.Tag(code, TiffTag.Short, values);

        private void Fill(Span<byte> row, int y, Picture interleaved)
        {
            if (type.IsUsual && gaps is null)
            {
                interleaved.GetRow(y, row, type.Depth);
                Samples.SwapBytes(described.IsBigEndian == BitConverter.IsLittleEndian ? row : [], type.Depth);
                return;
            }

            row.Clear();
            foreach ((int channel, (Plane plane, int? mask)) in samples.Index())
            {
                Span<float> values = plane.Row(y),
                    marks = mask is { } own && gaps is not null ? gaps.Masks[own].Row(y) : [];
                for (int x = 0; x < values.Length; x++)
                {
                    double stored = values[x] * type.White;
                    type.Write(
                        row,
                        (x * samples.Length) + channel,
                        marks.IsEmpty ? type.BitsOf(stored) : gaps!.BitsOf(type, stored, marks[x] > 0),
                        described.IsBigEndian
                    );
                }
            }
        }
    }
}
