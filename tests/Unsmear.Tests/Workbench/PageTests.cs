using Microsoft.Playwright;
using Unsmear.Files;
using Unsmear.Tests.Files;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

public sealed class PageTests : Browser
{
    private const string Awkward = "-<img src=x onerror=alert(1)> 'q' $(id) ü.png";

    [Fact]
    public async Task What_was_noticed_is_said()
    {
        await Start();
        Picture barred = Pixels.Of(Smeared.Blurred.Width, Smeared.Blurred.Height, 1, (x, y, _) =>
            y < 30 ? 0 : Smeared.Blurred.At(x, y)
        );
        await Drop("barred.png", Made.Written(new PictureFile(barred), PictureFormat.Png));
        await Says("Found a straight smear");
        await Expect(Page.Locator("#warning")).ToContainTextAsync("Noticed bars");
    }

    [Fact]
    public async Task A_dropped_picture_is_restored_with_no_click_and_a_bad_file_leaves_it_in_hand()
    {
        using var server = Cli.Running.Unsmear("serve", "--no-open");
        Cli.Running.Until(() => server.Text.Contains("http://"));
        await Start(server.Text.Split('\n').First(line => line.StartsWith("http", StringComparison.Ordinal)));
        await Drop(Awkward, Made.Written(new PictureFile(Smeared.Blurred, SampleDepth.SixteenBit), PictureFormat.Png));
        await Says(@"Found a straight smear of 1[45].* at (39|40).*% sure");
        await Expect(Page.Locator("#strip")).ToContainTextAsync(Awkward);

        await Drop("notes.png", "no picture"u8.ToArray());
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("notes.png: This is not a picture");
        PictureFile result = PictureFile.Read(await Download("Download the result"));
        Assert.Equal(SampleDepth.SixteenBit, result.Depth);
        AssertAbove(4, Smeared.GainOf(result.Picture));
        Assert.Equal(
            15,
            Assert.IsType<LineBlur>(BlurJson.Parse(File.ReadAllText(await Download("Blur file")))).Length,
            0.3
        );
        Assert.Contains("&lt;img src=x", File.ReadAllText(await Download("Report")));
    }

    [Fact]
    public async Task Sliding_previews_then_restores_and_the_copied_command_gives_the_same_bytes()
    {
        await Start();
        await Page.SetInputFilesAsync("#file", Save(Awkward, Smeared.Blurred));
        await Says("Found");
        foreach (string length in new[] { "30", "20", "16.5" })
        {
            await Page.GetByLabel("Length slider").FillAsync(length);
        }

        await Page.GetByLabel("Strength slider").FillAsync("1");
        await Says("Removed a straight smear of 16.5 px");
        Assert.NotEqual(0, await Page.EvaluateAsync<int>("performance.getEntriesByName('preview').length"));
        await AssertCommandRepeatsDownload("--length 16.5 .* --strength 2$");

        await Page.Keyboard.PressAsync("Control+z");
        await Expect(Page.GetByLabel("Strength", new() { Exact = true })).ToHaveValueAsync("1");
        await Press("Automatic");
        await Says("Found");
    }

    [Fact]
    public async Task A_box_a_streak_and_a_cut_are_drawn_on_the_sample()
    {
        await Start();
        await Press("Try the sample");
        await Says("Found a straight smear of 34");
        Picture sample = PictureFile.Read(Path.Join(Repository.Root, "samples/plate.png")).Picture;
        await Drag("Streak", sample, new Box(130, 120, 30, -30));
        await Says("Removed a straight smear of 4[23].* at 45°");
        await Press("Undo");
        await Says("Found");
        await Drag("Box", sample, new Box(154, 214, 275, 95));
        await Says(@"a moving object: 3[34].* in 15\d,21\d,27\d,9\d");
        File.Copy(Path.Join(Repository.Root, "samples/plate.png"), PathOf("plate.png"));
        await AssertCommandRepeatsDownload("--region");

        await Press("Automatic");
        await Says("Found a straight");
        await Drag("Cut", sample, new Box(250, 170, 0, 0));
        await Says("2 segments.* from 2[01]");
        await Drag("Move", sample, new Box(250, 170, 102, 0));
        await Says("Removed .*2 segments.* from 3[01]");
        await AssertCommandRepeatsDownload("--segments");
    }

    [Fact]
    public async Task Named_methods_are_compared_and_one_is_used()
    {
        await Start();
        await Page.SetInputFilesAsync("#file", Save("a.png", Smeared.Blurred));
        await Says("Found");
        await Page.ClickAsync("#details summary");
        await Press("Compare published methods…");
        await Page.GetByLabel("Left method", new() { Exact = true }).SelectOptionAsync("wiener");
        await Press("Use the left method");
        await Expect(Page.Locator("#warning")).ToContainTextAsync("wiener");
        await AssertCommandRepeatsDownload("--method wiener");
    }
}
