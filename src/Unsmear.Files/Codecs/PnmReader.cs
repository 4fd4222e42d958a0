using System.Buffers;
using System.Globalization;
using System.Text;
using Unsmear.Numerics;

namespace Unsmear.Files;

/// <summary>
/// Reads Netpbm files: P1 to P6, plain or binary, and float maps. A file may hold several pictures in a row.
/// </summary>
internal static class PnmReader
{
    private const int LongestToken = 40,
        BytesPerRead = 1 << 18,
        LongestComment = 1 << 16,
        MostComments = 256;

    public static PictureFile Read(Stream stream, PixelBudget budget)
    {
        var pages = new List<PictureFile>();
        while (ReadNext(stream, budget) is { } page)
        {
            pages.Add(page);
        }

        return pages[0] with
        {
            Pages = [.. pages.Select(page => page.Picture)],
            Depth = pages.Max(page => page.Depth),
        };
    }

    /// <summary>
    /// The next picture of a stream; null if no other follows. Unless <paramref name="strict"/>, anything else may.
    /// </summary>
    public static PictureFile? ReadNext(Stream stream, PixelBudget budget, bool strict = false)
    {
        int first = SkipBlanks(stream),
            kind = first == 'P' ? stream.ReadByte() : -1;
        if (kind is not ((>= '1' and <= '6') or 'f' or 'F'))
        {
            return strict && first >= 0
                ? throw new UnsmearException(ErrorCode.Damaged, "The stream is damaged: a PNM header was expected.")
                : null;
        }

        var comments = new List<byte[]>();
        (int width, int height) = (Whole(stream, comments), Whole(stream, comments));
        budget.Spend(width, height);
        (bool isFloat, bool isBits, bool isPlain) = (kind is 'f' or 'F', kind is '1' or '4', kind <= '3');
        double white =
            isBits ? 1
            : isFloat ? Scale(stream)
            : Whole(stream, comments);
        if (!isFloat && white is < 1 or > 65535)
        {
            throw new UnsmearException(
                ErrorCode.Damaged,
                $"The PNM header gives {white} as white; it must be from 1 to 65535."
            );
        }

        int channels = kind is '3' or '6' or 'F' ? 3 : 1;
        SampleDepth depth =
            isFloat ? SampleDepth.FloatingPoint
            : white > 255 ? SampleDepth.SixteenBit
            : SampleDepth.EightBit;
        int rowLength = kind == '4' ? (width + 7) / 8 : width * channels * depth.BytesEach();
        if (stream.CanSeek && stream.Length - stream.Position < (long)height * (isPlain ? width * channels : rowLength))
        {
            throw new EndOfStreamException();
        }

        var picture = Picture.Unset(
            width,
            height,
            channels,
            isPlain || isBits ? SampleKind.FloatingPoint : depth.Kind()
        );
        if (isPlain || isBits)
        {
            var packed = new byte[rowLength];
            for (int y = 0; y < height; y++)
            {
                ReadSlowRow(stream, picture, y, kind, (int)white, packed);
            }
        }
        else
        {
            // The sign of a float map's scale gives its byte order.
            ReadRows(stream, picture, depth, swap: white > 0 == BitConverter.IsLittleEndian);
        }

        return new PictureFile(
            isPlain || isBits || isFloat
                ? picture
                : Stretched(picture, (float)((depth == SampleDepth.EightBit ? 255 : 65535) / white)),
            depth
        )
        {
            Metadata = Metadata.None with
            {
                Maximum = isFloat || isBits ? null : (int)white,
                OwnParts = isFloat ? [] : comments,
            },
        };
    }

    private static Picture Stretched(Picture picture, float factor) =>
        factor == 1
            ? picture
            : new Picture([.. picture.Planes.Select(plane => plane.Set(plane, v => Lane.Min(v * factor, 1)))]);

    private static void ReadRows(Stream stream, Picture picture, SampleDepth depth, bool swap)
    {
        if (picture.Packed is { } packed)
        {
            stream.ReadExactly(packed.Bytes);
            Samples.SwapBytes(swap ? packed.Bytes : [], depth);
            return;
        }

        int rowLength = picture.Width * picture.Channels * depth.BytesEach(),
            rowsPerRead = Math.Clamp(BytesPerRead / rowLength, 1, picture.Height);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(rowsPerRead * rowLength);
        for (int top = 0; top < picture.Height; top += rowsPerRead)
        {
            Span<byte> rows = buffer.AsSpan(0, Math.Min(rowsPerRead, picture.Height - top) * rowLength);
            stream.ReadExactly(rows);
            if (swap)
            {
                Samples.SwapBytes(rows, depth);
            }

            // A float map runs from the bottom up.
            for (int y = top, at = 0; at < rows.Length; y++, at += rowLength)
            {
                picture.SetRow(
                    depth == SampleDepth.FloatingPoint ? picture.Height - 1 - y : y,
                    rows.Slice(at, rowLength),
                    depth
                );
            }
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    private static void ReadSlowRow(Stream stream, Picture picture, int y, int kind, int white, byte[] packed)
    {
        if (kind == '4')
        {
            stream.ReadExactly(packed);
        }

        for (int i = 0; i < picture.Width * picture.Channels; i++)
        {
            int level = kind switch
            {
                '4' => 1 - ((packed[i / 8] >> (7 - (i % 8))) & 1),
                '1' => SkipBlanks(stream) is >= 0 and int digit ? '1' - digit : throw new EndOfStreamException(),
                _ => Whole(stream),
            };
            picture.Planes[i % picture.Channels][i / picture.Channels, y] =
                level >= 0 && level <= white
                    ? (float)level / white
                    : throw new UnsmearException(
                        ErrorCode.Damaged,
                        $"Row {y + 1} of the PNM file holds a value outside 0 to {white}."
                    );
        }
    }

    private static int Whole(Stream stream, List<byte[]>? comments = null) =>
        int.TryParse(Token(stream, comments), NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new UnsmearException(ErrorCode.Damaged, "The PNM file is damaged: a whole number was expected.");

    private static double Scale(Stream stream) =>
        double.TryParse(Token(stream), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsNormal(value)
            ? value
            : throw new UnsmearException(
                ErrorCode.Damaged,
                "The float map is damaged: its scale must be a number other than 0."
            );

    // The one blank that ends a token is consumed, since binary data may follow it.
    private static string Token(Stream stream, List<byte[]>? comments = null)
    {
        var token = new StringBuilder();
        int next = SkipBlanks(stream, comments);
        for (; next > ' ' && next != '#' && token.Length < LongestToken; next = stream.ReadByte())
        {
            token.Append((char)next);
        }

        if (next == '#')
        {
            SkipComment(stream, comments);
        }

        return token.Length > 0 ? token.ToString() : throw new EndOfStreamException();
    }

    private static int SkipBlanks(Stream stream, List<byte[]>? comments = null)
    {
        int next;
        while ((next = stream.ReadByte()) is (>= 0 and <= ' ') or '#')
        {
            if (next == '#')
            {
                SkipComment(stream, comments);
            }
        }

        return next;
    }

    private static void SkipComment(Stream stream, List<byte[]>? comments)
    {
        List<byte> line = [(byte)'#'];
        for (int next; (next = stream.ReadByte()) is not (-1 or '\n' or '\r'); )
        {
            line.AddRange(line.Count < LongestComment ? [(byte)next] : []);
        }

        comments?.AddRange(
            comments.Count < MostComments
                ?
                [
                    [.. line, (byte)'\n'],
                ]
                : []
        );
    }
}
