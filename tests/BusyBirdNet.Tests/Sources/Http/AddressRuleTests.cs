using System.Net;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Tests.Sources.Http;

/// <summary>The rule as a function: nothing here opens a connection.</summary>
public class AddressRuleTests
{
    [Theory]
    [InlineData(
        "0.0.0.0 0.1.2.3 10.1.2.3 100.64.0.1 100.127.255.255 127.0.0.1 127.9.9.9 169.254.1.1 "
            + "172.16.0.1 172.31.255.255 192.168.0.1",
        false
    )]
    [InlineData("192.0.0.8 192.0.2.1 198.18.0.1 198.51.100.1 203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255", false)]
    [InlineData(
        ":: ::1 fe80::1 fec0::1 fc00::1 fd12::1 ff02::1 100::1 2001:db8::1 2001::1 64:ff9b:1::1 ::10.0.0.1",
        false
    )]
    [InlineData(
        "::ffff:127.0.0.1 ::ffff:10.0.0.1 64:ff9b::10.0.0.1 64:ff9b::7f00:1 2002:c0a8:101::1 2002:7f00:1::",
        false
    )]
    [InlineData(
        "11.0.0.1 100.63.255.255 100.128.0.1 172.15.255.255 172.32.0.1 223.255.255.255 2a00::1 "
            + "::ffff:11.0.0.1 64:ff9b::11.0.0.1 2002:b00:1::1",
        true
    )]
    public void Only_global_addresses_are_public(string addresses, bool expected) =>
        Assert.All(addresses.Split(' '), address =>
            Assert.Equal(expected, AddressRule.IsPublic(IPAddress.Parse(address)))
        );

    [Fact]
    public void The_allowance_takes_names_addresses_and_ranges()
    {
        var allowance = new PrivateAddressAllowList(["NAS.lan", "192.168.1.5", "10.0.0.0/8", "fd00::/8"]);

        Assert.Equal((true, false), (allowance.ContainsHost("nas.lan."), allowance.ContainsHost("other.nas.lan")));

        var addresses = "192.168.1.5 192.168.1.6 ::ffff:10.2.3.4 fd00::7 fe80::1".Split(' ');
        Assert.Equal(
            [true, false, true, true, false],
            addresses.Select(text => allowance.ContainsAddress(IPAddress.Parse(text)))
        );

        var withAddress = new OutboundSettings { AllowPrivate = ["nas.lan", "http://nas.lan:80/"] };
        Assert.Equal("AllowPrivate", Assert.Single(withAddress.Check()).Key);
    }
}
