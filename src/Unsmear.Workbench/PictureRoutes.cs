using Microsoft.AspNetCore.Routing;

namespace Unsmear.Workbench;

/// <summary>The routes of an open file. A request names it by its random id, never by a path.</summary>
internal sealed class PictureRoutes(Shelf shelf)
{
    public const string Picture = "/api/pictures/{id}";

    public static string IdOf(HttpContext context) => (string)context.Request.RouteValues["id"]!;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/pictures", OpenAsync);
        routes.MapGet(Picture + "/thumbnail", context =>
            context.Send("image/bmp", () => shelf.Listed(IdOf(context)).Thumbnail)
        );
        routes.MapGet(Picture + "/view", context => context.Tile(() =>
            {
                var view = View.Of(context.Request);
                Pyramid before = Open(context).Before(view.Frame, context.RequestAborted);
                return view.Of(before, before);
            }));
        routes.MapPost(Picture + "/preview", PreviewAsync);
        routes.MapPost(Picture + "/restore", RestoreAsync);
        routes.MapGet(Picture + "/timeline", context =>
            context.Say(writer =>
                SurveyOf(context).Describe(writer, View.WholeOf(context.Request.Query["from"], "from", 1))
            )
        );
        routes.MapGet(Picture + "/timeline/{frame}", context =>
            context.Draw(() =>
                SurveyOf(context).Thumbnail(View.WholeOf(context.Request.RouteValues["frame"], "frame", 1))
            )
        );
        routes.MapPost(Picture + "/clip", WriteClipAsync);
        routes.MapGet(Picture + "/clip", context =>
            shelf.Listed(IdOf(context)).Written is var (path, name)
                ? Results.File(path, "application/octet-stream", name).ExecuteAsync(context)
                : throw new UnsmearException("No clip has been written.")
        );
    }

    private OpenPicture Open(HttpContext context) => shelf.Find(IdOf(context));

    private ClipSurvey SurveyOf(HttpContext context) =>
        shelf.Listed(IdOf(context)).Clip?.Survey ?? throw new UnsmearException("Only a clip has a timeline.");

    private async Task OpenAsync(HttpContext context)
    {
        using MemoryStream bytes = await context.BytesAsync();
        OpenPicture picture = shelf.Add(
            Path.GetFileName(context.Request.Query["name"].ToString()) is { Length: > 0 } name ? name : "picture",
            bytes,
            context.Request.Query["beside"],
            context.RequestAborted
        );
        await context.Say(picture.Describe);
    }

    private async Task PreviewAsync(HttpContext context)
    {
        (var wish, CancellationToken gone) = (Wish.Parse(await context.BodyAsync()), context.RequestAborted);
        await context.Tile(() =>
            Preview.Of(Open(context).Before(wish.Frame, gone), View.Of(context.Request), wish, gone)
        );
    }

    private async Task RestoreAsync(HttpContext context)
    {
        (OpenPicture picture, Wish wish) = (shelf.Show(IdOf(context)), Wish.Parse(await context.BodyAsync()));
        OpenPicture? empty = wish.EmptyView is { } id ? shelf.Find(id, beside: picture.Id) : null;
        if (empty?.Clip is not null)
        {
            throw new UnsmearException("The empty view must be a picture, not a clip.");
        }

        Outcome outcome = await context.WithProgress(progress =>
            picture.Restore(wish, empty?.File, progress, context.RequestAborted)
        );
        await context.Say(outcome.Describe);
    }

    private async Task WriteClipAsync(HttpContext context)
    {
        (OpenPicture picture, Wish wish) = (Open(context), Wish.Parse(await context.BodyAsync()));
        string? notice = await context.WithProgress(progress =>
            picture.WriteClip(wish, progress, context.RequestAborted)
        );
        await context.Say(writer =>
        {
            writer.WriteString("name", picture.Written!.Value.Name);
            writer.WriteString("notice", notice);
        });
    }
}
