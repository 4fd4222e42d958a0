using System.Net;
using System.Text;
using System.Text.Json;
using Unsmear.Files;
using Unsmear.Tests.Cli;
using Unsmear.Tests.Files;
using Unsmear.Workbench;

namespace Unsmear.Tests.Workbench;

public sealed class ServerTests : Workspace
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    [Theory]
    [InlineData("Host", "rebound.example")]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    public async Task Another_site_is_refused(string header, string value)
    {
        await using Server server = await Server.StartAsync(0);
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{server.Address}api/about")
        {
            Headers = { { header, value } },
        };
        Assert.Equal(HttpStatusCode.Forbidden, (await Client.SendAsync(request)).StatusCode);
    }

    [Fact]
    public async Task It_is_deserted_only_once_its_last_page_is_closed()
    {
        await using Server server = await Server.StartAsync(0);
        HttpResponseMessage page = await Client.GetAsync(
            $"{server.Address}api/presence",
            HttpCompletionOption.ResponseHeadersRead
        );
        Task deserted = server.Pages.AllClosedAsync(
            TimeSpan.FromMilliseconds(20),
            TestContext.Current.CancellationToken
        );
        await Task.WhenAny(deserted, Task.Delay(300));
        Assert.False(deserted.IsCompleted);
        page.Dispose();
        await deserted.WaitAsync(TimeSpan.FromMinutes(1));
    }

    [Fact]
    public void An_empty_view_does_not_push_out_its_pictures_result_and_a_third_file_does()
    {
        using var shelf = new Shelf(Smeared.Blurred.Bounds.Area);
        byte[] bytes = Made.Written(new PictureFile(Smeared.Blurred), PictureFormat.Png);
        OpenPicture first = shelf.Find(Add(null));
        first.Restore(Wish.Parse("""{"blur":{"kind":"none"}}"""), null, _ => { }, default);
        Add(first.Id);
        Assert.NotNull(first.Latest);
        Add(null);
        Assert.Null(first.Latest);

        string Add(string beside) =>
            shelf.Add("a.png", new MemoryStream(bytes, 0, bytes.Length, false, true), beside, default).Id;
    }

    [Theory]
    [InlineData("[1]", "not a case")]
    [InlineData("""{"kind":"line","length":3,"angle":0}""", "not a case")]
    [InlineData("""{"format":"unsmear-case","version":2,"files":[]}""", "later release")]
    [InlineData("""{"format":"unsmear-case","version":1,"files":[{"name":"a","sha256":"1"}]}""", "SHA-256 of a")]
    [InlineData("""{"format":"unsmear-case","version":1,"files":[{INPUT,"options":{"strength":-1}}]}""", "trength")]
    [InlineData("""{"format":"unsmear-case","version":1,"files":[{INPUT,"options":{},"notes":3}]}""", "notes")]
    [InlineData("""{"format":"unsmear-case","version":1,"files":[{INPUT,"options":{"leftOut":"3-5"}}]}""", "one by")]
    public void A_wrong_case_is_refused_with_its_cause(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<UnsmearException>(() => Read(json, Encoding.UTF8)).Message);

    [Fact]
    public void A_case_of_version_1_opens_however_an_editor_saved_it()
    {
        const string Json = """
            { "format": "unsmear-case", "version": 1, "release": "0.1.0", "case": "Müller", "examiner": "",
              "files": [{ INPUT, "notes": "", "levels": { "black": 0.1, "white": 0.8 }, // by hand
                "options": { "fuse": true, "frame": 3, "first": 2, "last": 6, "leftOut": "5", "combine": "mean",
                  "corners": "1,1,40,1,40,20,1,20", "emptyView": { INPUT }, "strokes": [[4, 10, 10]] } },] }
            """;
        Assert.All([Encoding.UTF8, Encoding.Unicode], encoding =>
            Assert.Equal("Müller", Read(Json, encoding).GetProperty("case").GetString())
        );
    }

    [Fact]
    public async Task An_uploaded_playlist_is_not_followed()
    {
        Running.Shell(
            Folder,
            $"{Running.Find("ffmpeg")} -nostdin -v error -f lavfi -i testsrc2=s=96x64:d=0.2 secret.ts"
        );
        await using Server server = await Server.StartAsync(0);
        string list = $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{PathOf("secret.ts")}\n#EXT-X-ENDLIST\n";
        Assert.Equal(HttpStatusCode.UnprocessableEntity, await Upload(Encoding.UTF8.GetBytes(list)));
        Assert.Equal(HttpStatusCode.OK, await Upload(File.ReadAllBytes(PathOf("secret.ts"))));

        async Task<HttpStatusCode> Upload(byte[] bytes) =>
            (await Client.PostAsync($"{server.Address}api/pictures?name=a.ts", new ByteArrayContent(bytes))).StatusCode;
    }

    [Fact]
    public async Task It_listens_on_loopback_with_a_policy_serves_no_file_and_says_when_its_port_is_taken()
    {
        await using Server server = await Server.StartAsync(0);
        Assert.StartsWith("http://127.0.0.1:", server.Address);
        Assert.StartsWith(
            "default-src 'self'",
            (await Client.GetAsync(server.Address)).Headers.GetValues("Content-Security-Policy").Single()
        );
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await Client.GetAsync(server.Address + Uri.EscapeDataString(Save("secret.js", "secret")))).StatusCode
        );
        Assert.Contains("is in use", Run("serve", "--no-open", "--port", $"{new Uri(server.Address).Port}").OnlyError);
    }

    [Fact]
    public async Task An_old_picture_is_read_again_a_closed_one_is_gone_and_too_large_a_one_is_refused()
    {
        await using Server server = await Server.StartAsync(0, pixelLimit: 100_000);
        string first = await Open(server, Smeared.Blurred),
            second = await Open(server, Smeared.Blurred);
        Assert.Contains("over the limit", await Open(server, new Picture(400, 400)));
        foreach (string picture in (string[])[first, second])
        {
            AssertClose(
                Smeared.Blurred.Crop(new Box(5, 7, 9, 9)),
                GreyOf(await Client.GetByteArrayAsync($"{picture}/view?x=5&y=7&width=9&height=9&step=1")),
                1e-6
            );
        }

        await Client.DeleteAsync($"{first}?holder=0");
        Assert.Contains("is closed", await (await Client.GetAsync($"{first}/thumbnail")).Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task The_result_on_show_outlasts_a_file_that_arrives_later()
    {
        await using Server server = await Server.StartAsync(0, pixelLimit: 100_000);
        string shown = await Open(server, Smeared.Blurred);
        await Client.PostAsync($"{shown}/restore", new StringContent("""{"quality":"fast"}"""));
        byte[] result = await Client.GetByteArrayAsync($"{shown}/results/1/file");
        await Open(server, Smeared.Blurred);
        Assert.Equal(result, await Client.GetByteArrayAsync($"{shown}/results/1/file"));
    }

    [Theory]
    [InlineData(1, """{"kind":"line","length":15,"angle":40}""")]
    [InlineData(2, """{"kind":"line","length":15,"angle":40}""")]
    [InlineData(2, """{"kind":"varying","angle":40,"segments":[{"start":0,"length":15}]}""")]
    [InlineData(
        1,
        """{"kind":"objects","objects":[{"x":10,"y":10,"width":220,"height":190,"length":15,"angle":40}]}"""
    )]
    public async Task A_preview_is_sharper_and_in_its_place(int step, string blur)
    {
        await using Server server = await Server.StartAsync(0);
        HttpResponseMessage answer = await Client.PostAsync(
            $"{await Open(server, Smeared.Blurred)}/preview?x=40&y=30&width=70&height=60&step={step}",
            new StringContent($"{{\"blur\":{blur}}}")
        );
        AssertAbove(
            2,
            new Shot(Part(Smeared.Blurred), Part(Smeared.Truth)).GainOf(
                GreyOf(await answer.Content.ReadAsByteArrayAsync())
            )
        );

        Picture Part(Picture picture) => new Picture(picture.Planes[0].Pooled(step)).Crop(new Box(40, 30, 70, 60));
    }

    [Fact]
    public async Task A_name_stays_text_in_a_downloads_header()
    {
        await using Server server = await Server.StartAsync(0);
        string picture = await Open(server, Smeared.Blurred, "a\"\r\nSet-Cookie: б=1.png");
        await Client.PostAsync($"{picture}/restore", new StringContent("""{"blur":{"kind":"none"}}"""));
        HttpResponseMessage answer = await Client.GetAsync($"{picture}/results/1/file");
        Assert.False(answer.Headers.Contains("Set-Cookie"));
        Assert.EndsWith("Set-Cookie: б=1.restored.png", answer.Content.Headers.ContentDisposition.FileNameStar);
    }

    private static JsonElement Read(string json, Encoding encoding)
    {
        json = json.Replace("INPUT", $"\"name\":\"a\",\"sha256\":\"{new string('a', 64)}\"");
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(json)];
        return JsonElement.Parse(Unsmear.Blurs.JsonLine.Of(writer => CaseFile.CheckAndWrite(bytes, writer)));
    }

    // The picture's address, or the error.
    private static async Task<string> Open(Server server, Picture picture, string name = "a.png")
    {
        HttpResponseMessage answer = await Client.PostAsync(
            $"{server.Address}api/pictures?name={Uri.EscapeDataString(name)}",
            new ByteArrayContent(Made.Written(new PictureFile(picture), PictureFormat.Png))
        );
        JsonElement fields = JsonElement.Parse(await answer.Content.ReadAsStringAsync());
        return answer.IsSuccessStatusCode
            ? $"{server.Address}api/pictures/{fields.GetProperty("id")}"
            : fields.GetProperty("error").GetString();
    }

    private static Picture GreyOf(byte[] tile) =>
        new(
            Picture
                .FromBytes(
                    tile.AsSpan(4),
                    BitConverter.ToInt32(tile),
                    (tile.Length - 4) / 4 / BitConverter.ToInt32(tile),
                    channels: 4
                )
                .Planes[0]
        );
}
