using System.Text.Json;
using Unsmear.Batch;

namespace Unsmear.Workbench;

/// <summary>A restored picture, or one restored frame of a clip.</summary>
internal sealed class RestoredOutcome(
    Source source,
    string name,
    PictureFile result,
    PageResult[] pages,
    RestoreOptions options
) : Outcome(source, name, result, pages[0])
{
    public RestoreOptions Options => options;

    private int? Frame { get; init; }

    private NamedFile? EmptyView { get; init; }

    private bool NeedsBlurFile => options.Blur is not null && ShellCommand.Stating(options.Blur) is null;

    private string Command =>
        ShellCommand.Of(Source.File.Name, ResultName, options, (BlurName, MaskName, EmptyView?.Name), Frame);

    public static RestoredOutcome Make(
        Source source,
        Clip? clip,
        Wish wish,
        NamedFile? emptyView,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        Picture? mask = Stroke.Mask(wish.Strokes, source.Before.Picture.Bounds, cancellation);
        RestoreOptions options = wish.Options with { Mask = mask, EmptyScene = emptyView?.Contents.Picture };
        options.Check();
        string name = clip is null
            ? NameFor(source.File)
            : Path.ChangeExtension(source.File.Name, $".{wish.Frame}.restored.png");
        Request request = clip?.Settled(wish.Frame, options, null, cancellation).Request ?? new Request(options);
        (PictureFile result, PageResult[] pages) = FileRestorer.Restore(
            source.File.Contents,
            Formats.OfName(name)!.Value,
            request,
            progress,
            cancellation
        );
        return new RestoredOutcome(source, name, result, pages, options)
        {
            Frame = clip is null ? null : wish.Frame,
            EmptyView = emptyView,
            Flaws = clip?.Notices ?? [],
        };
    }

    // A blur with parts still to be measured must be given as it was asked for, or the command would do something else.
    public override byte[] BlurBytes() => BytesOf(NeedsBlurFile ? options.Blur! : Estimate.Blur);

    public override byte[]? MaskBytes() =>
        options.Mask is { } mask ? Illustrations.Encoded(mask, PictureFormat.Png) : null;

    protected override string Report(NamedFile output)
    {
        (string Name, string? Sha256)[] others =
        [
            (BlurName, NeedsBlurFile ? NamedFile.HashOf(BlurBytes()) : null),
            (MaskName, MaskBytes() is { } mask ? NamedFile.HashOf(mask) : null),
            (EmptyView?.Name ?? "", EmptyView?.Sha256),
        ];
        return PictureReport.Of(
            Source.File,
            output,
            pages,
            options,
            Command,
            others.Where(file => file.Sha256 is not null).Select(file => (file.Name, file.Sha256!))
        );
    }

    protected override void DescribeOwn(Utf8JsonWriter writer)
    {
        writer.WriteString("verdict", Sentences.Verdict(Estimate));
        writer.WriteString(
            "warning",
            PageWords.In([.. Flaws, Sentences.Noticed(Estimate), .. pages[0].Warnings ?? []])
        );
        writer.WriteString("command", Command);
        writer.WriteBoolean("needsBlurFile", NeedsBlurFile);
        writer.WriteBoolean("hasMask", options.Mask is not null);
    }

    private static string NameFor(NamedFile input)
    {
        string name = Batch.Folders.FrameList.Beside(input.Name);
        return input.Contents.Pages.Count > 1 && Formats.OfName(name) != PictureFormat.Tiff
            ? Path.ChangeExtension(name, ".tif")
            : name;
    }
}
