using System.Globalization;
using System.Text;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Devices.Tests.Lines;

public class ShortDecimalTests
{
    [Fact]
    public void What_it_reads_is_what_the_general_parser_reads_to_the_bit()
    {
        const string Characters = "00123456789012345678901234567899..-+e, ";
        var random = new Random(1);
        var read = 0;
        for (var round = 0; round < 200_000; round++)
        {
            var text = random.GetString(Characters, random.Next(20));
            if (!ShortDecimal.TryParse(Encoding.ASCII.GetBytes(text), out var value))
                continue;
            var expected = double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
            Assert.Equal(BitConverter.DoubleToInt64Bits(expected), BitConverter.DoubleToInt64Bits(value));
            read++;
        }

        Assert.InRange(read, 50_000, 150_000);
    }
}
