using Microsoft.Playwright;
using Unsmear.Tests.Cli;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

/// <summary>The ways to help with a hard picture, from the opened file to the saved result.</summary>
public sealed class RescueTests : Browser
{
    private static readonly Car Car = new(new Box(120, 110, 150, 60), 16, 0);
    private static readonly Picture Road = Scene.Leaves(400, 300, 3);
    private static readonly Lazy<Shot> Traffic = new(() => Street.Take(Road, Car));

    [Fact]
    public async Task An_unresolved_photo_shows_its_guesses_and_what_to_try()
    {
        Picture soft = Camera.Take(Scene.Leaves(400, 340), Tangled, 70, 0.004).Blurred;
        await Open("soft.png", soft, "unresolved");
        await Expect(Page.Locator("#outcome")).ToHaveTextAsync("Unresolved");
        await Press("Box the trail of a lamp or a glint");
        await Expect(Page.GetByLabel("Trail", new() { Exact = true })).ToBeCheckedAsync();
        await Expect(Page.Locator("#thumbnails canvas[width]").Nth(1)).ToBeVisibleAsync();
        await Page.Locator("#thumbnails button").First.ClickAsync();
        await Says("Removed");
        File.Move(await Download("Blur file"), PathOf("soft.blur.json"));
        await AssertCommandRepeatsDownload("--blur|--length|--defocus");

        static (double, double) Tangled(int x, int y, double t) =>
            Camera.Shaken(30)(x, y, t) is var (across, down)
                ? (across + (0.25 * t * (170 - y)), down + (0.25 * t * (x - 200)))
                : default;
    }

    [Fact]
    public async Task A_trail_is_pointed_at_and_the_report_records_it_with_the_case()
    {
        Shot night = Camera.Take(Scene.Night(460, 360), Camera.Shaken(26), 28, 0.006, linearLight: true);
        await Open("night.png", night.Blurred);
        await Drag("Trail", night.Blurred, new Box(49, 31, 44, 40));
        await AssertCommandRepeatsDownload("--trail '49,31,44,40'");
        AssertAbove(3, night.GainOf(await Result()));

        await Page.GetByText("Case details").ClickAsync();
        await Page.GetByLabel("Case number").FillAsync("<script>alert(1)</script>");
        await Page.GetByLabel("Examiner").FillAsync("O'Neil & Müller");
        await Page.GetByLabel("Notes").FillAsync("First line\n<b>second</b>");
        IPage report = await Page.Context.Browser.NewPageAsync();
        await report.SetContentAsync(File.ReadAllText(await Download("Report")));
        await Expect(report.Locator(".typed"))
            .ToHaveTextAsync(["<script>alert(1)</script>", "O'Neil & Müller", "First line <b>second</b>"]);
        await Expect(report.GetByAltText("The trail in 49,31,44,40")).ToBeVisibleAsync();

        await Drop("next.png", File.ReadAllBytes(Save("next.png", Smeared.Blurred)));
        await Expect(Page.GetByLabel("Notes")).ToBeEmptyAsync();
        await Expect(Page.Locator("#case summary")).ToContainTextAsync("<script>alert(1)</script>");
    }

    [Fact]
    public async Task An_area_is_measured_and_its_box_is_moved_resized_and_deleted_by_every_means()
    {
        await Open("a.png", Smeared.Blurred);
        await Drag("Measure", Smeared.Blurred, new Box(20, 40, 150, 140));
        await BoxIs("20,40,150,140");
        await Drag("Measure", Smeared.Blurred, new Box(60, 100, 10, 20));
        await BoxIs("30,60,150,140");

        (int x, int y) = await OnScreen(Smeared.Blurred, 180, 200);
        (int toX, int toY) = await OnScreen(Smeared.Blurred, 220, 190);
        ICDPSession device = await Page.Context.NewCDPSessionAsync(Page);
        foreach (
            (string type, object[] fingers) in ((string, object[])[])
                [("Start", [new { x, y }]), ("Move", [new { x = toX, y = toY }]), ("End", [])]
        )
        {
            await device.SendAsync(
                "Input.dispatchTouchEvent",
                new() { ["type"] = $"touch{type}", ["touchPoints"] = fingers }
            );
        }

        await BoxIs("30,60,190,130");
        await Page.Locator(".box").PressAsync("ArrowLeft");
        await Page.Keyboard.PressAsync("Shift+ArrowDown");
        await BoxIs("29,60,190,131");
        await Page.Keyboard.PressAsync("Delete");
        await Expect(Page.Locator(".box")).ToHaveCountAsync(0);
        await Page.Keyboard.PressAsync("Control+z");
        await Page.GetByLabel("Delete Measured area").TapAsync();
        await Expect(Page.Locator(".box")).ToHaveCountAsync(0);
        await Press("Undo");
        await AssertCommandRepeatsDownload("--measure '29,60,190,131'");
        AssertAbove(4, Smeared.GainOf(await Result()));

        Task BoxIs(string place) =>
            Expect(Page.Locator(".box")).ToHaveAttributeAsync("aria-label", $"Measured area at {place}");
    }

    [Fact]
    public async Task Only_what_is_painted_and_not_erased_is_restored()
    {
        await Open("a.png", Smeared.Blurred);
        await Page.GetByText("Mask", new() { Exact = true }).ClickAsync();
        await Page.GetByLabel("Brush").FillAsync("160");
        await Drag("Mask", Smeared.Blurred, new Box(40, 70, 170, 0));
        await Drag("Mask", Smeared.Blurred, new Box(40, 110, 170, 0));
        await Page.GetByLabel("Erase").CheckAsync();
        await Drag("Mask", Smeared.Blurred, new Box(220, 50, 0, 90));
        File.Move(await Download("Mask file"), PathOf("a.mask.png"));
        await AssertCommandRepeatsDownload("--mask a.mask.png");
        Picture result = await Result();
        AssertAbove(Smeared.Blurred.Psnr(Smeared.Truth, Painted) + 3, result.Psnr(Smeared.Truth, Painted));
        AssertAbove(100, result.Psnr(Smeared.Blurred, (x, y) => y > 145 || x > 200));

        static bool Painted(int x, int y) => x is > 45 and < 170 && y is > 55 and < 125;
    }

    [Fact]
    public async Task The_empty_view_finds_a_car_whose_box_can_be_deleted()
    {
        await Open("road.png", Traffic.Value.Blurred);
        await Page.SetInputFilesAsync("#empty-file", Save("empty view.png", Camera.Noisy(Road, 0.004, 5)));
        await Expect(Page.Locator("#empty-name")).ToContainTextAsync("empty view.png");
        await Says("moving object");
        await AssertCommandRepeatsDownload("--background 'empty view.png'");
        AssertAbove(
            Traffic.Value.Blurred.Psnr(Traffic.Value.Truth, Car.Covers) + 2,
            (await Result()).Psnr(Traffic.Value.Truth, Car.Covers)
        );
        await Press("Delete Thing 1");
        await Says("unchanged");
        await Expect(Page.Locator("#outcome")).ToHaveTextAsync("Unchanged");
        Assert.Contains("unchanged, as asked", File.ReadAllText(await Download("Report")));
        await Press("Undo");
        await Press("Remove");
        await Expect(Page.Locator("#empty-name")).ToHaveTextAsync("Empty view");
    }

    [Fact]
    public async Task A_clip_is_scrubbed_and_a_boxed_car_is_fused_from_the_frames_that_count()
    {
        Shot[] shots = Film.Passing(Scene.Leaves(400, 240, 3), new Box(40, 90, 150, 60), 7, 22);
        int[] order = [0, 1, 2, 3, 4, 4, 5, 6];
        order.Index().ToList().ForEach(each => Save($"in/{each.Index + 1}.png", shots[each.Item].Blurred));
        Running.Shell(
            Folder,
            $"{Running.Find("ffmpeg")} -nostdin -v error -i in/%d.png -crf 0 -pix_fmt yuv444p road.mp4"
        );
        await Start();
        await Drop("road.mp4", File.ReadAllBytes(PathOf("road.mp4")));
        await Expect(Page.Locator("#frame-count")).ToHaveTextAsync("of 8");
        await Page.GetByLabel("Scrub through the clip").FillAsync("4");
        await AssertCommandRepeatsDownload("restore road.mp4 .* --frame 4");

        var car = new Car(new Box(106, 90, 150, 60), 11, 0);
        await Drag("Box", shots[3].Blurred, car.Box.Grown(14, 14));
        await Press("Fuse");
        await Says("fused [5-7] of 8 frames as frame 4 saw the thing");
        await Expect(Page.Locator(".left-out [aria-label^='Frame 6: left out, a repeat of the frame before']"))
            .ToBeVisibleAsync();
        await AssertCommandRepeatsDownload("fuse road.mp4 .* --frame 4 --region");
        Picture still = new((await Result()).Planes[1]);
        AssertAbove(shots[3].Blurred.Psnr(shots[3].Truth, car.Covers) + 2, still.Psnr(shots[3].Truth, car.Covers));
        Assert.Contains("a repeat of the frame before", File.ReadAllText(await Download("Report")));
    }

    [Fact]
    public async Task A_car_that_was_found_is_followed_unless_a_box_is_drawn_within_it()
    {
        Shot[] shots = Film.Passing(Scene.Leaves(400, 240, 3), new Box(40, 90, 150, 60), 4, 22);
        shots.Index().ToList().ForEach(each => Save($"in/{each.Index + 1}.png", each.Item.Blurred));
        Running.Shell(
            Folder,
            $"{Running.Find("ffmpeg")} -nostdin -v error -i in/%d.png -crf 0 -pix_fmt yuv444p road.mp4"
        );
        await Start();
        await Drop("road.mp4", File.ReadAllBytes(PathOf("road.mp4")));
        await Says("moving object");
        await Press("Fuse");
        await Says("as frame 1 saw the thing");
        await Press("Undo");
        await Says("moving object");
        await Drag("Box", shots[0].Blurred, new Box(70, 100, 80, 40));
        await Expect(Page.Locator(".box")).ToHaveAttributeAsync("aria-label", "Thing 1 at 70,100,80,40");
    }
}
