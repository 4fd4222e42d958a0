using Unsmear.Tests.Lettering;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

public sealed class TextPageTests : Browser
{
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
