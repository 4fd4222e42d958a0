using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

/// <summary>A tool changes what it is used on, and nothing else.</summary>
public sealed class ToolTests : Browser
{
    private ILocator Field(string name) => Page.GetByLabel(name, new() { Exact = true });

    [Fact]
    public async Task A_streak_sets_the_car_that_it_lies_on_and_a_nudge_keeps_that()
    {
        (Car upper, Car lower) = (new(new Box(30, 24, 130, 56), 16, 0), new(new Box(170, 150, 130, 56), 10, 0));
        Picture road = Scene.Leaves(330, 230, 3),
            photo = Street.Take(road, upper, lower).Blurred;
        await Open("road.png", photo);
        await Page.SetInputFilesAsync("#empty-file", Save("empty.png", Camera.Noisy(road, 0.004, 5)));
        await Expect(Page.Locator("#empty-name")).ToContainTextAsync("empty.png");
        await Drag("Box", photo, upper.Box.Grown(10, 6));
        await Drag("Box", photo, lower.Box.Grown(10, 6));
        await Says("2 moving objects");
        Picture before = await Result();

        await Drag("Streak", photo, new Box(200, 100, 12, 0));
        await Warns("within a thing's box");
        await Drag("Streak", photo, new Box(80, 50, 12, 0));
        await Says(@"1[12]\.?\d? px at 0° in 20,18,");
        await Expect(Page.Locator("#empty-name")).ToContainTextAsync("empty.png");
        Picture after = await Result();
        AssertAbove(50, after.Psnr(before, (_, y) => y > 115));
        AssertAbove(after.Psnr(before, upper.Covers), 40);

        await Page.GetByLabel("Thing 1 at").PressAsync("ArrowRight");
        await Says(@"1[12]\.?\d? px at 0° in 2[12],18,");
        await Page.GetByLabel("Hide boxes").CheckAsync();
        await Expect(Page.Locator(".box").First).ToBeHiddenAsync();
    }

    [Fact]
    public async Task A_slider_scales_and_turns_a_trail()
    {
        Shot night = Camera.Take(Scene.Night(460, 360), Camera.Shaken(26), 28, 0.006, linearLight: true);
        await Open("night.png", night.Blurred, verdict: ".");
        await Drag("Trail", night.Blurred, new Box(49, 31, 44, 40));
        await Expect(Page.Locator("#command")).ToContainTextAsync("--trail");
        double gain = night.GainOf(await Result());
        await Page.GetByLabel("Length slider").PressAsync("ArrowRight");
        await Page.GetByLabel("Angle slider").PressAsync("ArrowRight");
        await Says("Removed a bent or uneven trail");
        AssertAbove(gain - 1, night.GainOf(await Result()));
    }

    [Fact]
    public async Task Another_photo_gets_fresh_tools_and_every_failure_a_message()
    {
        await Open("a.png", Smeared.Blurred);
        await Page.GetByText("Mask", new() { Exact = true }).ClickAsync();
        await Page.GetByLabel("Erase").CheckAsync();
        await Field("Length").FillAsync("1001");
        await Warns("The length must be a number from 0 to 1000.");
        await Field("Length").FillAsync("120");
        await Expect(Page.GetByLabel("Length slider")).ToHaveAttributeAsync("max", "180");
        await Field("Length").FillAsync("0");
        await Expect(Page.Locator("#outcome")).ToHaveTextAsync("Unchanged");

        await Page.RouteAsync("**/file", route => route.AbortAsync());
        await Press("Download the result");
        await Warns("Unsmear does not answer");
        await Page.GetByLabel("Subject").SelectOptionAsync("text");
        await Page.GetByLabel("Quality").SelectOptionAsync("fast");
        await Warns("quality Fast");
        await Expect(Page.GetByRole(AriaRole.Alert)).Not.ToContainTextAsync(new Regex("--|`"));

        await Drop("b.png", File.ReadAllBytes(Save("b.png", Camera.Noisy(Smeared.Blurred, 0.002))));
        await Says("Found");
        await Expect(Page.GetByLabel("Erase")).Not.ToBeCheckedAsync();
        await Expect(Page.GetByLabel("Length slider")).ToHaveAttributeAsync("max", "100");
    }

    [Fact]
    public async Task Every_tool_is_in_reach_at_any_width()
    {
        await Open("a.png", Smeared.Blurred);
        foreach (int width in (int[])[360, 761, 900, 1100, 1400])
        {
            await Page.SetViewportSizeAsync(width, 800);
            Assert.Empty(
                await Page.EvaluateAsync<string[]>(
                    """
                    () => [...document.querySelectorAll("#toolbar :is(label, button), header > button")]
                      .filter(each => each.checkVisibility())
                      .filter(each => {
                        const { x, y, width, height } = each.getBoundingClientRect();
                        return !each.contains(document.elementFromPoint(x + width - 2, y + height / 2));
                      })
                      .map(each => each.textContent)
                    """
                )
            );
            Assert.Equal(width, await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
            AssertAbove(400, (await Page.Locator("#viewport").BoundingBoxAsync()).Height);
        }
    }
}
