namespace Unsmear.Imaging;

/// <summary>The windows of a picture that have the most to show.</summary>
internal static class DetailedWindows
{
    // A picture that is only a little larger than a window is taken whole.
    private const double Slack = 1.25;

    public static Box[] Of(Plane grey, int width, int height, int most)
    {
        Box[] all =
        [
            .. from down in Spans(grey.Height, height)
            from across in Spans(grey.Width, width)
            select new Box(across.Start, down.Start, across.Length, down.Length),
        ];
        if (all.Length == 1)
        {
            return all;
        }

        using Recycling scope = Recycling.Open();
        Plane detail = ChannelMix.Detail(grey);
        return [.. all.OrderByDescending(box => detail.Crop(box).Mean(v => Lane.Sqrt(Lane.Abs(v)))).Take(most)];
    }

    private static IEnumerable<(int Start, int Length)> Spans(int length, int side)
    {
        int count = (int)Math.Ceiling(Slack * length / side);
        return length <= Slack * side
            ? [(0, length)]
            : Enumerable.Range(0, count).Select(i => ((length - side) * i / (count - 1), side));
    }
}
