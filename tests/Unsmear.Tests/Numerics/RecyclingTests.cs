namespace Unsmear.Tests.Numerics;

public class RecyclingTests
{
    [Fact]
    public void A_plane_that_was_not_kept_cannot_be_read()
    {
        Plane lost = null,
            kept = Recycling.Only(() => (lost = new Plane(200, 200).Fill(2)).Map(v => v * 3));
        Assert.Equal(6, kept[199, 199]);
        Assert.Throws<NullReferenceException>(() => lost[0, 0]);
    }

    [Fact]
    public void Recycled_memory_starts_blank()
    {
        using Recycling outer = Recycling.Open();
        Recycling.Only(() => new Plane(300, 300).Fill(float.NaN).Crop(0, 0, 1, 1));
        Assert.Equal((0, 0), new Plane(290, 300).Range());
    }

    [Fact]
    public void Results_and_a_callers_own_pictures_outlive_later_work()
    {
        Shot shot = Camera.Smear(Scene.Leaves(300, 260), 12, 30);
        var made = new List<Picture>();
        Picture first = Restorer
            .Restore(shot.Blurred, null, new Watcher(() => made.Add(Pixels.Of(200, 200, 1, (_, _, _) => 0.25))))
            .Picture;
        float[] before = first.Values();
        Restorer.Restore(shot.Truth, new RestoreOptions { Length = 9, Angle = 0 });
        Assert.Equal(before, first.Values());
        Assert.Equal([0.25f], made.SelectMany(picture => picture.Values()).Distinct());
    }

    private sealed class Watcher(Action act) : IProgress<double>
    {
        public void Report(double value) => act();
    }
}
