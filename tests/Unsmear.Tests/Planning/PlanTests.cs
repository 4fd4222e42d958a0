using System.Runtime.InteropServices;

namespace Unsmear.Tests.Planning;

public class PlanTests
{
    private const int Width = 202,
        Height = 150;

    private static readonly RestoreOptions Fast = new() { Quality = Quality.Fast };
    private static readonly FrameFormat Grey = new(Width, Height);
    private static readonly Picture Leaves = Scene.Leaves(Width + 40, Height + 40, seed: 2);

    private static Shot Smeared(Picture scene, double length, double angle, double noise = 0.005)
    {
        (Shot shot, Box box) = (Camera.Smear(scene, length, angle, noise), new Box(0, 0, Width, Height));
        return new Shot(shot.Blurred.Crop(box), shot.Truth.Crop(box));
    }

    private static byte[] BytesOf(Picture picture)
    {
        var bytes = new byte[picture.Width * picture.Height * picture.Channels];
        picture.CopyToBytes(bytes);
        return bytes;
    }

    private static byte[] Restored(FramePlan plan, byte[] frame)
    {
        var target = new byte[frame.Length];
        plan.Restore<byte>(frame, target);
        return target;
    }

    private static double GainOf(Shot shot, byte[] result) => shot.GainOf(Picture.FromBytes(result, Width, Height));

    [Theory]
    [InlineData(0, Quality.Fast)]
    [InlineData(90, Quality.Fast)]
    [InlineData(25, Quality.Fast)]
    [InlineData(25, Quality.Balanced)]
    public void A_plan_gives_what_one_call_gives_on_any_number_of_threads(double angle, Quality quality)
    {
        Picture smeared = Smeared(Leaves, 13, angle).Blurred;
        var options = new RestoreOptions
        {
            Length = 13,
            Angle = angle,
            Quality = quality,
        };
        byte[] expected = BytesOf(Restorer.Restore(smeared, options).Picture);
        Assert.All((int[])[1, 4], threads =>
        {
            var plan = new FramePlan(Grey, options, new PlanOptions { Threads = threads });
            Assert.Equal(expected, Restored(plan, BytesOf(smeared)));
            Assert.Equal(expected, Restored(plan, BytesOf(smeared)));
        });
    }

    [Theory]
    [InlineData(PixelLayout.Grey, 0)]
    [InlineData(PixelLayout.Grey, 90)]
    [InlineData(PixelLayout.Bgra, 10)]
    [InlineData(PixelLayout.Bayer, 70)]
    public void Frames_with_known_smears_allocate_nothing(PixelLayout layout, double angle)
    {
        var format = new FrameFormat(640, 480, layout, SampleKind.Bits16);
        var plan = new FramePlan(
            format,
            Fast,
            new PlanOptions
            {
                Threads = 1,
                Noise = 20,
                WhiteLevel = 4095,
            }
        );
        var frame = new ushort[format.Bytes / 2];
        Run();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);

        void Run()
        {
            for (int i = 0; i < 4; i++)
            {
                plan.Restore<ushort>(frame, frame, 20 + (7.3 * i), angle);
            }
        }
    }

    [Theory]
    [InlineData(Quality.Fast)]
    [InlineData(Quality.Balanced)]
    public void Bgra_in_place_with_padding_is_restored_as_rgb_is(Quality quality)
    {
        const int Stride = (4 * Width) + 7;
        Shot shot = Smeared(Scene.Leaves(Width + 40, Height + 40, seed: 2, 3), 13, 25);
        var options = new RestoreOptions
        {
            Length = 13,
            Angle = 25,
            Quality = quality,
        };
        byte[] rgb = BytesOf(shot.Blurred),
            frame = Padded(rgb);
        rgb = Restored(new FramePlan(Grey with { Layout = PixelLayout.Rgb }, options), rgb);
        new FramePlan(Grey with { Layout = PixelLayout.Bgra, Stride = Stride }, options).Restore<byte>(frame, frame);
        Assert.Equal(Padded(rgb), frame);
        AssertAbove(4, shot.GainOf(Picture.FromBytes(rgb, Width, Height, 3)));

        static byte[] Padded(byte[] colours) =>
            [
                .. from y in Enumerable.Range(0, Height)
                from at in Enumerable.Range(0, Stride)
                select at >= 4 * Width || at % 4 == 3
                    ? (byte)(at + y)
                    : colours[(3 * ((y * Width) + (at / 4))) + 2 - (at % 4)],
            ];
    }

    [Theory]
    [InlineData(Quality.Fast, 0)]
    [InlineData(Quality.Fast, 30)]
    [InlineData(Quality.Balanced, 30)]
    public void A_mosaic_of_twelve_bits_stays_one_and_gains(Quality quality, double angle)
    {
        Shot shot = Smeared(Leaves, 17, angle, 0.003);
        shot = new Shot(Sampled(shot.Blurred), Sampled(shot.Truth));
        var frame = new ushort[Width * Height];
        shot.Blurred.Select(v => v * 4095 / 65535).CopyToWords(frame);
        new FramePlan(
            new FrameFormat(Width, Height, PixelLayout.Bayer, SampleKind.Bits16),
            new RestoreOptions
            {
                Length = 17,
                Angle = angle,
                Quality = quality,
            },
            new PlanOptions { WhiteLevel = 4095 }
        ).Restore<ushort>(frame, frame);
        Assert.InRange(frame.Max(), 1, 4095);
        AssertAbove(3, shot.GainOf(Picture.FromWords(frame, Width, Height).Select(v => v * 65535 / 4095)));

        static Picture Sampled(Picture picture) => Pixels.Of(Width, Height, 1, (x, y, _) => picture.At(x, y)
                * ((x % 2) + (y % 2)) switch
                {
                    0 => 0.6,
                    1 => 1,
                    _ => 0.7,
                });
    }

    [Fact]
    public void A_gap_in_floats_stays_one_and_spoils_nothing_else()
    {
        Shot shot = Smeared(Leaves, 13, 0);
        var frame = new float[Width * Height];
        shot.Blurred.CopyToFloats(frame);
        frame[(Width * 40) - 1] = float.NaN;
        new FramePlan(Grey with { Samples = SampleKind.FloatingPoint }, Fast).Restore<float>(frame, frame, 13, 0);
        Assert.Equal(
            [(Width * 40) - 1],
            frame.Index().Where(each => !float.IsFinite(each.Item)).Select(each => each.Index)
        );
        frame[(Width * 40) - 1] = 0.5f;
        AssertAbove(4, shot.GainOf(Picture.FromFloats(frame, Width, Height)));
    }

    [Fact]
    public void An_encoders_smear_gives_the_same_whatever_came_before()
    {
        byte[] frame = BytesOf(Smeared(Leaves, 13, 25).Blurred),
            target = new byte[frame.Length];
        var line = new PlanOptions { Noise = 1.3 };
        var plan = new FramePlan(Grey, Fast, line);
        for (int i = 0; i < 30; i++)
        {
            plan.Restore<byte>(frame, target, i, i % 3 * 25);
        }

        Assert.Equal(new LineBlur(13, 25), plan.Restore<byte>(frame, target, 13.06, 205.02).Blur);
        Assert.Equal(Restored(new FramePlan(Grey, Fast with { Length = 13, Angle = 25 }, line), frame), target);
    }

    [Fact]
    public void A_sequence_follows_a_change_of_speed()
    {
        var plan = new FramePlan(Grey, Fast with { Sequence = true });
        var target = new byte[Width * Height];
        foreach (int length in (int[])[12, 19])
        {
            Shot shot = Smeared(Leaves, length, 0);
            Estimate[] found =
            [
                .. Enumerable.Range(0, 10).Select(_ => plan.Restore<byte>(BytesOf(shot.Blurred), target)),
            ];
            Assert.Equal(length, Assert.IsType<LineBlur>(found[^1].Blur).Length, 0.4);
            AssertAbove(4, GainOf(shot, target));
        }
    }

    [Fact]
    public void A_spent_budget_leaves_the_linear_result_or_the_frame()
    {
        byte[] frame = BytesOf(Smeared(Leaves, 13, 25).Blurred);
        var line = new PlanOptions { Budget = TimeSpan.FromTicks(1) };
        var told = new RestoreOptions
        {
            Length = 13,
            Angle = 25,
            Quality = Quality.Best,
        };
        var plan = new FramePlan(Grey, told, line);
        Assert.Equal(Restored(new FramePlan(Grey, told with { Quality = Quality.Fast }), frame), Restored(plan, frame));
        Assert.True(plan.RanOutOfTime);

        var target = new byte[frame.Length];
        Assert.Equal(Verdict.Unresolved, new FramePlan(Grey, null, line).Restore<byte>(frame, target).Verdict);
        Assert.Equal(frame, target);

        plan = new FramePlan(Grey, null, new PlanOptions { Budget = TimeSpan.FromHours(1) });
        Assert.Equal(Restored(new FramePlan(Grey), frame), Restored(plan, frame));
        Assert.False(plan.RanOutOfTime);
    }

    [Fact]
    public void Runners_up_are_tried_in_turn_from_the_frame_as_it_came()
    {
        byte[] frame = BytesOf(Smeared(Leaves, 9, 25, noise: 0.09).Blurred),
            first = new byte[frame.Length],
            second = new byte[frame.Length],
            target = [.. frame];
        var plan = new FramePlan(Grey, Fast);
        Estimate found = plan.Restore<byte>(frame, first);
        plan.Restore<byte>(frame, second, found.Guesses[0]);

        int tries = 0;
        Assert.Null(plan.RestoreUntil<byte>(target, target, _ => ++tries < 0));
        Assert.Equal(1 + found.Guesses.Count, tries);
        Assert.Equal(first, target);

        (tries, target) = (0, [.. frame]);
        Assert.Equal(found.Guesses[0], plan.RestoreUntil<byte>(target, target, _ => ++tries == 2)?.Blur);
        Assert.Equal(second, target);
    }

    [Fact]
    public void Any_small_frame_gives_a_result_of_its_own_size()
    {
        var random = new Random(1);
        for (int i = 0; i < 150; i++)
        {
            var format = new FrameFormat(
                random.Next(1, 70),
                random.Next(1, 70),
                (PixelLayout)random.Next(5),
                SampleKind.FloatingPoint
            );
            float[] frame = [.. Enumerable.Range(0, (int)format.Bytes / 4).Select(_ => random.NextSingle()), -7];
            new FramePlan(format, Fast).Restore<float>(frame, frame, random.Next(90), 45 * random.Next(4));
            Assert.True(Array.TrueForAll(frame, float.IsFinite), $"{format}");
            Assert.Equal(-7, frame[^1]);
        }
    }

    [Fact]
    public void What_does_not_fit_is_refused_with_a_code()
    {
        var plan = new FramePlan(Grey);
        var frame = new byte[Width * Height];
        Refused(ErrorCode.Mismatch, "30299 bytes", () => plan.Restore<byte>(frame, frame.AsSpan(1)));
        Refused(ErrorCode.Mismatch, "UInt16", () =>
            plan.Restore(MemoryMarshal.Cast<byte, ushort>(frame), new ushort[Width * Height].AsSpan())
        );
        Refused(ErrorCode.InvalidArgument, "stride", () => new FramePlan(Grey with { Stride = Width - 1 }));
        Refused(ErrorCode.InvalidArgument, "even", () => new FramePlan(new FrameFormat(33, 32, PixelLayout.Bayer)));
        Refused(ErrorCode.InvalidArgument, "over 255", () =>
            new FramePlan(Grey, null, new PlanOptions { WhiteLevel = 4095 })
        );
        Refused(ErrorCode.TooLarge, "too large", () => new FramePlan(new FrameFormat(int.MaxValue, int.MaxValue)));
        Refused(ErrorCode.Damaged, "truncated", () =>
            Unsmear.Files.PictureFile.Read(new MemoryStream("P5 4 4 255 a"u8.ToArray()))
        );
        Refused(ErrorCode.Storage, "no such file", () => Unsmear.Files.PictureFile.Read("no such picture.png"));

        static void Refused(ErrorCode code, string words, Func<object> call)
        {
            UnsmearException error = Assert.ThrowsAny<UnsmearException>(call);
            Assert.Equal(code, error.Code);
            Assert.Contains(words, error.Message);
        }
    }

    [Fact]
    public void The_library_names_its_own_options_and_the_command_its_flags()
    {
        var options = new RestoreOptions { Fields = Fields.Top, Mosaic = Mosaic.Bayer };
        UnsmearException error = Assert.Throws<UnsmearException>(() => Restorer.Estimate(Leaves, options));
        Assert.EndsWith("leave out `Fields` or `Mosaic`.", error.Message);
        Assert.EndsWith("leave out --fields or --mosaic.", Unsmear.Batch.FlagNames.In(error));
    }

    [Fact]
    public async Task A_live_source_loses_the_frames_that_came_while_the_caller_was_busy()
    {
        (TaskCompletionSource firstTaken, TaskCompletionSource allSent) = (new(), new());
        var seen = new List<(long, long)>();
        await foreach (LiveFrame frame in FrameRestorer.RestoreLiveAsync(Frames(), Fast with { Length = 9, Angle = 0 }))
        {
            seen.Add((frame.Number, frame.Dropped));
            firstTaken.TrySetResult();
            await allSent.Task;
        }

        Assert.Equal([(1, 0), (6, 4)], seen);

        async IAsyncEnumerable<Picture> Frames()
        {
            for (int i = 0; i < 6; i++)
            {
                yield return Leaves;
                await firstTaken.Task;
            }

            allSent.SetResult();
        }
    }
}
