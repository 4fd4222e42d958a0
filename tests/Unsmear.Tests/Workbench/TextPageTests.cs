using Unsmear.Files;
using Unsmear.Tests.Lettering;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

public sealed class TextPageTests : Browser
{
    [Fact]
    public async Task A_boxed_plate_opens_enlarged_with_levels_and_runners_up_and_its_crop_is_exported()
    {
        Picture crop = PictureFile.Read(Path.Join(Repository.Root, "samples/plate-crop.png")).Picture;
        var box = new Box(40, 30, crop.Width, crop.Height);
        Picture photo = new([
            .. Scene.Leaves(440, 260, channels: 3).Planes.Zip(crop.Planes, (all, part) => all.Paste(part, 40, 30)),
        ]);
        await Open("car.png", photo, verdict: ".");
        await Page.GetByLabel("Subject").SelectOptionAsync("text");
        await Expect(Page.Locator("#command")).ToContainTextAsync("--subject text");
        await Drag("Box", photo, box);
        await Says($"in {box}");
        await Expect(Page.Locator("#crop")).ToHaveJSPropertyAsync("naturalWidth", box.Width);
        AssertAbove(box.Width, (await Page.Locator("#crop").BoundingBoxAsync()).Width);
        await Expect(Page.Locator("#runners-up img").First).ToHaveJSPropertyAsync("naturalWidth", box.Width);

        Picture restored = (await Result()).Crop(box);
        await Page.GetByLabel("White", new() { Exact = true }).FillAsync("0.5");
        AssertClose(
            new Picture([.. restored.Planes.Select(plane => plane.Map(v => Lane.Min(v * 2, 1)))]),
            PictureFile.Read(await Download("Export the crop")).Picture,
            1.1 / 255
        );
        await Page.Locator("#runners-up button").First.ClickAsync();
        await Says("Removed");
    }

    [Fact]
    public async Task Rival_readings_of_text_stand_side_by_side()
    {
        await Start();
        await Drop("plate.png", File.ReadAllBytes(Save("plate.png", Plates.Doubtful)));
        await Says("Found|No blur");
        await Page.GetByLabel("Subject").SelectOptionAsync("text");
        await Expect(Page.Locator("#candidates-title")).ToContainTextAsync("nearly as likely");
        await Expect(Page.Locator("#thumbnails canvas[width]").Nth(1)).ToBeVisibleAsync();
        await AssertCommandRepeatsDownload("--subject text");
    }
}
