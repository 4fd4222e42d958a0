using Microsoft.Playwright;

namespace Unsmear.Benchmarks.Commands;

/// <summary>The workbench in Chromium, which must be on the PATH, in a window of 1280x800.</summary>
internal static class PageTrials
{
    private const string SlideAndWait = """
        async length => {
          const slider = document.getElementById("length-slider"), start = performance.now();
          performance.clearMarks("preview");
          slider.value = length;
          slider.dispatchEvent(new Event("input", { bubbles: true }));
          while (!performance.getEntriesByName("preview").length) await new Promise(requestAnimationFrame);
          await new Promise(requestAnimationFrame);
          return performance.now() - start;
        }
        """;

    /// <summary>The time from a slider's move until the frame that shows the new preview.</summary>
    public static Task Preview(Trial trial) => Open(trial, async page =>
        {
            foreach ((int width, int height) in ((int, int)[])[(4000, 3000), (6000, 4000)])
            {
                await page.ReloadAsync();
                await page.SetInputFilesAsync(
                    "#file",
                    trial.Save($"{width}.jpg", Trial.Smeared(width, height, 30, channels: 3))
                );
                foreach (string zoom in (string[])["fit", "actual"])
                {
                    await page.WaitForSelectorAsync("#download:enabled");
                    await page.ClickAsync($"#{zoom}");
                    await page.WaitForTimeoutAsync(1000);
                    var times = new List<double>();
                    for (int move = 0; move < 31; move++)
                    {
                        times.Add(await page.EvaluateAsync<double>(SlideAndWait, 20 + (0.7 * move)));
                    }

                    times.Sort();
                    Console.WriteLine(
                        $"{width}x{height}, zoom {zoom}: median {times[times.Count / 2]:0} ms, slowest {times[^1]:0} ms"
                    );
                }
            }
        });

    public static Task Screenshot(Trial trial, string path) => Open(trial, async page =>
        {
            await page.ClickAsync("#sample");
            await page.WaitForSelectorAsync("#download:enabled");
            await page.WaitForTimeoutAsync(1000);
            await page.ScreenshotAsync(new() { Path = path, Quality = 85 });
        });

    private static async Task Open(Trial trial, Func<IPage, Task> use)
    {
        string address = (await trial.Start("$unsmear serve --no-open").StandardOutput.ReadLineAsync())!;
        string chromium = (await trial.Start("which chromium").StandardOutput.ReadLineAsync())
            ?? throw new InvalidOperationException("chromium is not on the PATH.");
        using IPlaywright driver = await Playwright.CreateAsync();
        await using IBrowser browser = await driver.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--disable-quic"] }
        );
        IPage page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 800 },
            }
        );
        page.SetDefaultTimeout(300_000);
        await page.GotoAsync(address);
        await use(page);
    }
}
