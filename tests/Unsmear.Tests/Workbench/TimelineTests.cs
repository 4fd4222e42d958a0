using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Unsmear.Files;
using Unsmear.Tests.Cli;
using static Microsoft.Playwright.Assertions;
using Clip = Unsmear.Video.Clip;

namespace Unsmear.Tests.Workbench;

public sealed class TimelineTests : Browser
{
    private static readonly Lazy<Shot[]> Passing = new(() =>
        Film.Passing(Scene.Leaves(320, 160, 3), new Box(30, 50, 120, 56), 7, 18)
    );

    private ILocator Cell(int frame) => Page.GetByLabel(new Regex($"^Frame {frame}:"));

    private async Task Open(string filter = "", Func<Task> first = null)
    {
        Passing.Value.Index().ToList().ForEach(each => Save($"in/{each.Index + 1}.png", each.Item.Blurred));
        Running.Shell(
            Folder,
            $"{Running.Find("ffmpeg")} -nostdin -v error -i in/%d.png {filter} -crf 0 -pix_fmt yuv444p road.mp4"
        );
        await Start();
        await (first?.Invoke() ?? Task.CompletedTask);
        await Drop("road.mp4", File.ReadAllBytes(PathOf("road.mp4")));
    }

    private async Task<Clip> SavedClip(string button) =>
        Clip.Open(Save("saved.mp4", File.ReadAllBytes(await Download(button))));

    [Fact]
    public async Task The_timeline_fills_although_a_request_for_it_failed()
    {
        await Open(first: () =>
            Page.RouteAsync(new Regex(@"/timeline\?"), route => route.AbortAsync(), new() { Times = 1 })
        );
        await Warns("does not answer");
        await Expect(Cell(7)).ToHaveAttributeAsync("title", new Regex("blur of about"));
    }

    [Fact]
    public async Task Marked_frames_are_fused_and_each_shows_what_was_tracked_beside_the_still()
    {
        await Open();
        await Cell(2).ClickAsync();
        await Press("Mark in");
        await Cell(6).ClickAsync();
        await Press("Mark out");
        await Press("Leave frame 5 out");
        await Cell(7).ClickAsync();
        await Press("Fuse");
        await Warns("Frame 7 is left out or outside the marks");
        await Press("Dismiss");
        await Cell(3).ClickAsync();
        await Drag("Box", Passing.Value[0].Blurred, new Box(60, 44, 132, 68));
        await Page.GetByLabel("Combine").SelectOptionAsync("mean");
        await Press("Fuse");
        await Says("fused 4 of 5 frames as frame 3 saw the thing");
        await Expect(Cell(5)).ToHaveAttributeAsync("title", new Regex("left out by you"));
        await Expect(Cell(7)).ToHaveAttributeAsync("title", new Regex("outside the marks; blur of about"));
        await Expect(Page.Locator(".frame b:not(:empty)")).ToHaveCountAsync(4);
        await Page.WaitForFunctionAsync("() => document.querySelectorAll('.tracked img')[3].naturalWidth > 125");

        await Cell(6).ClickAsync();
        await Expect(Page.Locator("#frame")).ToHaveValueAsync("6");
        await Expect(Page.Locator("#crop")).ToBeVisibleAsync();
        await Expect(Page.Locator("#marks .tracked")).ToHaveAttributeAsync("d", new Regex("^M"));
        await AssertCommandRepeatsDownload("fuse road.mp4 .* --frame 3 --frames '2-4,6' --region .* --combine mean");
        await Press("Leave frame 3 out");
        await Warns("The still shows frame 3");

        string report = File.ReadAllText(await Download("Report"));
        Assert.Contains("<td class=\"number\">0.200 s</td>", report);
        Assert.Contains("<th>Fields</th>", report);
        Assert.Equal(4, (await SavedClip("Save the stabilised clip")).Rank().Count);
    }

    [Fact]
    public async Task Four_corners_in_any_order_give_the_thing_square_on()
    {
        await Open();
        await Page.GetByLabel("Combine").SelectOptionAsync("accumulate");
        foreach ((int x, int y) in ((int, int)[])[(140, 100), (40, 56), (40, 100), (140, 56)])
        {
            await Drag("Corners", Passing.Value[0].Blurred, new Box(x, y, 0, 0));
        }

        await Says("fused");
        await Expect(Page.Locator("#command"))
            .ToContainTextAsync(new Regex(@"--corners '(39|40)[.\d]*,5[56][.\d]*,1[34]"));
        Picture still = await Result();
        Assert.Equal((100, 44), (still.Width, still.Height));
        Assert.Equal(still.Bounds, PictureFile.Read(await Download("Export the crop")).Picture.Bounds);
    }

    [Fact]
    public async Task An_uneven_clip_has_its_true_frames_and_is_saved_between_its_marks()
    {
        await Open("-vf 'setpts=N*N/25/TB' -fps_mode vfr");
        await Expect(Page.Locator("#frame-count")).ToHaveTextAsync("of 7");
        await Cell(4).ClickAsync();
        await Expect(Page.Locator("#frame-time")).ToHaveTextAsync("0.360 s");
        await Page.Locator("#frame").FillAsync("8");
        await Warns("The frame must be a whole number from 1 to 7.");
        await Press("Mark in");
        await Press("Leave frame 6 out");
        await Page.GetByLabel("Quality").SelectOptionAsync("fast");
        Assert.Equal(3, (await SavedClip("Save the restored clip")).Rank().Count);
    }
}
