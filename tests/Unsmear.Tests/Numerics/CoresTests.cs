namespace Unsmear.Tests.Numerics;

public class CoresTests
{
    [Fact]
    public void A_loop_gets_no_core_that_another_caller_has()
    {
        var cores = new Cores(2);
        using Work.Limit limit = Work.Within(cores);
        cores.AddCallers(2);
        Assert.Equal((1, false), (Work.Threads, Work.HasIdleCore));
        Assert.All(Work.Select(200, _ => Environment.CurrentManagedThreadId), id =>
            Assert.Equal(Environment.CurrentManagedThreadId, id)
        );

        cores.AddCallers(-1);
        Assert.Equal(cores.Count, Work.Threads);
    }
}
