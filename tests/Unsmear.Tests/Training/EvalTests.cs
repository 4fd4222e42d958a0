using Unsmear.Eval;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Training;

public class EvalTests : Workspace
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_score_forgives_a_shift_and_a_gain_but_no_noise(bool turns)
    {
        Picture truth = Scene.Leaves(300, 240, channels: 3).Select(value => 0.2 + (0.6 * value)),
            moved = truth.Crop(new Box(5, 3, 280, 220)).Select(value => 0.9 * value);
        Assert.Equal(-20 * Math.Log10(0.02 / 0.9), Pairs.Psnr(Camera.Noisy(moved, 0.02), truth, turns), 0.5);
    }

    [Theory]
    [InlineData("AB1234", 1)]
    [InlineData("XAB1234", 1)]
    [InlineData("AB12345", 5 / 6.0)]
    [InlineData("A8234", 4 / 6.0)]
    [InlineData("", 0)]
    public void A_reading_loses_a_character_for_each_edit_but_none_for_what_precedes_the_plate(
        string reading,
        double share
    ) => Assert.Equal(share, Unsmear.Eval.Plates.ShareRight(reading, "AB1234"), 1e-9);

    [Fact]
    public void A_repeated_sign_counts_twice_only_across_a_blank() =>
        Assert.Equal(
            ("770", 0.5),
            PlateReader.Decoded(
                [
                    [0, 0, 0, 1],
                    [0, 1, 0, 0],
                    [0, 1, 0, 0],
                    [1, 0, 0, 0],
                    [0.25f, 0.5f, 0.25f, 0],
                    [0, 0, 1, 0],
                ],
                ["7", "o", "京"]
            )
        );

    [Fact]
    public void A_picture_with_another_hash_is_refused()
    {
        Save("0374_f1195.png", Scene.Leaves(64, 64));
        Assert.Contains(
            "SHA-256 differs",
            Assert.Throws<UnsmearException>(() => Pairs.Table("streets", Folder)).Message
        );
    }

    [Fact]
    public void The_simulated_table_counts_every_picture() =>
        Assert.Equal(
            2,
            Simulated.Table(null, isUnseen: false, 2).Split('\n')[2..].Sum(row => int.Parse(row.Split('|')[2], null))
        );
}
