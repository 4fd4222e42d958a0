using Unsmear.Planning;

namespace Unsmear.Tests.Planning;

public class SchedulerTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Results_keep_their_order_when_a_later_frame_ends_first()
    {
        using var second = new ManualResetEventSlim();
        Assert.Equal(Enumerable.Range(0, 50), new FrameScheduler(2, 3).Run(Enumerable.Range(0, 50), Job, Token));

        int Job(int frame, CancellationToken stop)
        {
            if (frame == 1)
            {
                second.Set();
            }

            second.Wait(stop);
            return frame;
        }
    }

    [Fact]
    public void An_endless_source_is_read_only_as_far_as_allowed_and_is_closed()
    {
        (int read, bool isClosed) = (0, false);
        Assert.Equal(10, new FrameScheduler(2, 3).Run(Endless(), (frame, _) => frame, Token).Take(10).Count());
        Assert.InRange(read, 10, 14);
        Assert.True(isClosed);

        IEnumerable<int> Endless()
        {
            try
            {
                while (true)
                {
                    yield return read++;
                }
            }
            finally
            {
                isClosed = true;
            }
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_error_comes_after_the_frames_before_it(bool isInSource)
    {
        var results = new List<int>();
        IEnumerable<int> frames = Enumerable.Range(0, 99).Select(frame => Checked(frame, isInSource));
        Assert.Throws<UnsmearException>(() =>
            results.AddRange(new FrameScheduler(3, 5).Run(frames, (frame, _) => Checked(frame, !isInSource), Token))
        );
        Assert.Equal(Enumerable.Range(0, 7), results);

        static int Checked(int frame, bool fails) => fails && frame == 7 ? throw new UnsmearException("Seven.") : frame;
    }

    [Fact]
    public void A_stopped_run_does_not_pass_for_a_complete_one()
    {
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() =>
        {
            foreach (int _ in new FrameScheduler(2, 0).Run(Enumerable.Range(0, 99), (frame, _) => frame, stop.Token))
            {
                stop.Cancel();
            }
        });
    }
}
