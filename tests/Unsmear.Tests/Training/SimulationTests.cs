using Unsmear.Blurs;
using Unsmear.Estimation.Judging;
using Unsmear.Tests.Cli;
using Unsmear.Training;
using Unsmear.Training.Lessons;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

namespace Unsmear.Tests.Training;

public class SimulationTests : Workspace
{
    [Fact]
    public void Both_renderers_agree_with_the_independent_camera()
    {
        Picture scene = Scene.Leaves(200, 160);
        Smear[] path = [.. Enumerable.Range(0, 80).Select(step => Camera.Shaken(18)(0, 0, ((step + 0.5) / 80) - 0.5)).Select(at => new Smear(at.X, at.Y))];
        Picture expected = Camera.Sweep(scene, Camera.Shaken(18), 38);
        AssertAbove(48, new Picture(Shutter.Along(scene.Planes, path)).Psnr(expected, IsInside));
        AssertAbove(48, new Picture(Shutter.Swept(scene.Planes, path.Length, (_, _, step) => path[step])).Psnr(expected, IsInside));

        static bool IsInside(int x, int y) => x is > 32 and < 168 && y is > 20 and < 140;
    }

    [Fact]
    public void A_number_gives_the_same_photograph_and_even_ones_need_nothing()
    {
        Save("photos/one.png", Scene.Leaves(700, 500, channels: 3));
        var camera = new SimulatedCamera(new PhotoShelf(PathOf("photos")));
        Photograph[] taken = [.. Enumerable.Range(0, 12).Select(camera.Take)];
        AssertClose(taken[5].Taken, camera.Take(5).Taken, 0);
        Assert.All(taken.Where((_, number) => number % 2 == 0), each => Assert.Equal(Motion.Still, each.Kind));
        Assert.True(taken.Select(each => each.Kind).Distinct().Count() > 3);
        Assert.All(taken, each => AssertAbove(each is { Kind: Motion.Still, IsHandled: false } ? 24 : 8, each.Taken.Psnr(each.Truth)));
    }

    [Fact]
    public void Every_handling_leaves_a_lesson_in_which_the_true_line_gains()
    {
        Shot shot = Camera.Smear(Scene.Leaves(300, 240, channels: 3), 12, 20);
        Lesson[] lessons = [.. Enumerable.Range(0, 20).Select(number => Teacher.Teach(
            Handling.Any(new Photograph(shot.Blurred, shot.Truth, "line", Smear.Of(12, 20), null, 7), Dice.For(number)), proposer => proposer.Kind == BlurKind.Line))];
        Assert.InRange(lessons.Count(lesson => lesson.Outcomes[0].IsRight), 18, 20);
    }

    [Fact]
    public void A_folder_without_photos_is_refused() => Assert.Contains("not a folder with photos", Assert.Throws<UnsmearException>(() => new PhotoShelf(Folder)).Message);

    [Fact]
    public void A_shift_is_forgiven() => AssertAbove(
        Gains.Psnr(Smeared.Blurred.Planes[0].Shifted(2.4, -1.3), Smeared.Blurred.Planes[0]) + 10,
        Gains.AlignedPsnr(Smeared.Blurred.Planes[0].Shifted(2.4, -1.3), Smeared.Blurred.Planes[0]));

    [Fact]
    public void A_lesson_holds_the_true_gains_and_the_shipped_judge_can_replay_it()
    {
        using var stream = new MemoryStream();
        Teacher.Teach(new Photograph(Smeared.Blurred, Smeared.Truth, "line", Smear.Of(15, 40), null, 7), _ => true).Write(stream);
        stream.Position = 0;
        Lesson lesson = Lesson.Read(stream);
        Assert.Equal(Smeared.GainOf(Restorer.Restore(Smeared.Blurred).Picture), lesson.Outcomes[0].Gain, 0.1);
        Assert.Contains(lesson.Outcomes, outcome => !outcome.IsRight);
        Assert.Contains("| line | 1 | 1 | 0 | 0 |", CalibrationReport.Of(_ => Judge.Trained, [lesson]));
    }
}
