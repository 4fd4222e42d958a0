using Unsmear.Blurs;

namespace Unsmear.Tests.Blurs;

public class SpeedProfileTests
{
    [Theory]
    [InlineData("0,10.5\n0.5,20\n1,-4")]
    [InlineData("Run 7, camera 2\r\ntime;speed\r\n\r\n0;10,5\r\n0,5;20\r\n1;\u22124\r\n;\r\n")]
    [InlineData("2026-03-01 10:15,2nd camera\n0,10.5\n0.5,20\n1,-4")]
    [InlineData("t\tv\n0\t10,5\n0,5\t20\n1\t-4")]
    [InlineData("# exposure\n  0   10,5\n  0,5 20\n  1,0 -4,0")]
    [InlineData("\"speed\",\"time\"\n\"10,5\",\"0\"\n\"20\",\"0,5\"\n\"-4\",\"1\"")]
    public void A_table_reads_the_same_however_it_was_saved(string table) =>
        Assert.Equal([(0, 10.5), (0.5, 20), (1, -4)], SpeedTable.Read(table));

    [Theory]
    [InlineData("0,5,10,5\n1,0,12,5", "Line 1 has 4 values")]
    [InlineData("0;1,200\n1;1,500", "Line 1: the comma")]
    [InlineData("t,v\n0,1\n1,fast", "Line 3: 'fast'")]
    [InlineData("0,1\n2,1\n1,1", "Line 3: the time is earlier")]
    [InlineData("t,v\nNaN,1\n1,2\n2,2", "Line 2: 'NaN'")]
    [InlineData("t,v\n,1\n1,2\n2,2", "Line 2 lacks its time or its speed")]
    [InlineData("t,v\n#DIV/0!,1\n1,2\n2,2", "Line 2: '#DIV/0!'")]
    [InlineData("0;1\n#N/A;1\n2;2", "Line 2: '#N/A'")]
    [InlineData("t,v,note\n0,1,a\n1,2,b", "Line 2 has 3 values")]
    [InlineData("0 s,5 px\n1,10\n2,20", "Line 1: '0 s'")]
    [InlineData("t;v\n0ms;5,5px/ms\n1;10\n2;20", "Line 2: '0ms'")]
    [InlineData("time,speed", "no row")]
    public void A_doubtful_table_names_the_line_and_the_cause(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<UnsmearException>(() => SpeedProfile.Parse(table)).Message);

    [Fact]
    public void A_stop_gathers_its_share_of_the_light_in_one_place()
    {
        // Half the time is spent moving 20 px to the right, and half at rest there, 5 px from the mean position.
        Plane kernel = new SpeedProfile([(0, 40), (0.5, 40), (0.5, 0), (1, 0)]).ToBlur().Weights;
        (int x, int y) = (kernel.Width / 2, kernel.Height / 2);
        Assert.Equal(0.5125, kernel[x + 5, y], 0.002);
        Assert.Equal(0.025, kernel[x - 8, y], 0.001);
    }

    [Fact]
    public void The_unit_of_time_does_not_matter_when_the_length_is_given() =>
        AssertClose(
            new Picture(new SpeedProfile([(0, 3), (1, 4)]).ToBlur(20, 9).Weights),
            new Picture(new SpeedProfile([(0, 3), (1e-310, 4)]).ToBlur(20, 9).Weights),
            1e-4
        );

    [Fact]
    public void There_and_back_is_the_same_as_one_way() =>
        AssertClose(
            new Picture(new SpeedProfile([(0, 1), (1, 1)]).ToBlur(30, 13).Weights),
            new Picture(new SpeedProfile([(0, 13), (1, 13), (1, -13), (2, -13)]).ToBlur(30).Weights),
            1e-4
        );
}
