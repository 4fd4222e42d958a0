using System.Net;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace Unsmear.Workbench;

/// <summary>The workbench's web server. It listens on loopback, and answers only its own page.</summary>
internal sealed class Server : IAsyncDisposable
{
    public const long LargestUpload = 256 << 20;

    private const string Policy =
        "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly WebApplication application;
    private readonly Shelf shelf;
    private readonly Tidying tidying = new();

    private Server(int port, long? pixelLimit)
    {
        // The solvers borrow the pool's threads, and requests must not wait behind them.
        ThreadPool.SetMinThreads((4 * Environment.ProcessorCount) + 8, 1);

        // An empty builder reads no settings, so nothing in the environment can open another address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Services.AddRoutingCore();
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPAddress.Loopback, port);
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, LargestUpload);
            });
        application = builder.Build();
        application.Use(Guard);
        application.Use(tidying.Around);
        application.MapGet("/{name=index.html}", PageFile);
        application.MapGet("/api/presence", Pages.StayAsync);
        shelf = new Shelf(pixelLimit);
        application.MapGet("/api/about", About);
        new PictureRoutes(shelf).Map(application);
        new ResultRoutes(shelf).Map(application);
        new CaseRoutes(shelf).Map(application);
    }

    public OpenPages Pages { get; } = new();

    public string Address => $"{application.Urls.First()}/";

    /// <param name="port">The port; 0 for any free one.</param>
    /// <param name="pixelLimit">The most pixels to accept in a file.</param>
    public static async Task<Server> StartAsync(int port, long? pixelLimit = null)
    {
        var server = new Server(port, pixelLimit);
        try
        {
            await server.application.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            await server.application.DisposeAsync();
            throw new UnsmearException($"Port {port} is in use or not allowed; choose another with --port.", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await application.StopAsync(new CancellationToken(canceled: true));
        await application.DisposeAsync();
        shelf.Dispose();
        tidying.Dispose();
    }

    private Task About(HttpContext context) =>
        context.Say(writer =>
        {
            writer.WriteNumber("largestUpload", LargestUpload);
            writer.WriteString("methods", Names.All<Method>(" "));
            writer.WriteBoolean("untilClosed", Pages.AreCounted);
            writer.WriteString("release", ReportPage.Version);
            writer.WriteNumber("caseVersion", CaseFile.Version);
        });

    private static Task PageFile(HttpContext context) =>
        FileNamed((string)context.Request.RouteValues["name"]!).ExecuteAsync(context);

    private static IResult FileNamed(string name) =>
        typeof(Server).Assembly.GetManifestResourceStream(name) is not { } stream
            ? Results.NotFound()
            : Results.Stream(
                stream,
                Path.GetExtension(name) switch
                {
                    ".html" => "text/html; charset=utf-8",
                    ".css" => "text/css",
                    ".js" => "text/javascript",
                    ".svg" => "image/svg+xml",
                    _ => "image/png",
                }
            );

    // Another site can make the browser call this port, or point a name of its own at it.
    private static bool IsOurs(HttpContext context)
    {
        (HostString host, IHeaderDictionary headers) = (context.Request.Host, context.Request.Headers);
        return host.Host is "127.0.0.1" or "localhost"
            && (host.Port ?? 80) == context.Connection.LocalPort
            && (headers.Origin.Count == 0 || headers.Origin == $"http://{host}")
            && (context.Request.Path == "/" || headers["Sec-Fetch-Site"].ToString() is "" or "same-origin" or "none");
    }

    private static async Task Guard(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (
            Policy,
            "nosniff",
            "no-store"
        );
        try
        {
            await (
                IsOurs(context)
                    ? next(context)
                    : Refuse(StatusCodes.Status403Forbidden, "The workbench answers only its own page.")
            );
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            await Refuse(
                error.StatusCode,
                $"The file is over the limit of {LargestUpload >> 20} MB; the command takes larger ones."
            );
        }
        catch (Exception error) when (Batch.Folders.FrameResult.CauseOf(error) is { } cause)
        {
            await Refuse(
                error is UnsmearException or OutOfMemoryException
                    ? StatusCodes.Status422UnprocessableEntity
                    : StatusCodes.Status500InternalServerError,
                error is UnsmearException ? PageWords.In(error) : cause
            );
        }

        // A stream of progress that has begun ends with the error as its last line.
        Task Refuse(int status, string message)
        {
            if (!context.Response.HasStarted)
            {
                (context.Response.StatusCode, context.Response.ContentType) = (status, "application/json");
            }

            return context.Response.WriteAsync(JsonLine.Of(writer => writer.WriteString("error", message)) + "\n");
        }
    }
}
