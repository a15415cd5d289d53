package pcapread

import (
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
)

// kill is an S1AP Kill Request for a serial number.
func kill(serial uint16) string {
	return string(be.AppendUint16([]byte("\x00\x2b\x00\x0f\x00\x00\x02\x00\x6f\x00\x02\x11\x12\x00\x70\x00\x02"), serial))
}

func saved(t *testing.T, file []byte) string {
	path := filepath.Join(t.TempDir(), "capture")
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return path
}

// killsOf lists Kill Requests as tshark's fields frame.number, ip.src and s1ap.SerialNumber have them.
func killsOf(messages []Message) (rows [][]string) {
	for _, m := range messages {
		rows = append(rows, []string{fmt.Sprint(m.Frame), m.From.Addr().String(), hex.EncodeToString(m.PDU[17:])})
	}
	return rows
}

func tsharksKills(t *testing.T, file []byte) [][]string {
	rows := testtool.Tshark(t, saved(t, file), "s1ap.procedureCode == 43 && !_ws.malformed", "frame.number", "ip.src", "s1ap.SerialNumber")
	for _, row := range rows {
		row[1] = row[1][len(row[1])-len("10.0.0.1"):] // the innermost
	}
	return rows
}

type wrapping func([]byte) []byte

func behind(t testing.TB, header string) wrapping {
	return func(b []byte) []byte { return append(testtool.Hex(t, header), b...) }
}

func inIP(protocol layers.IPProtocol) wrapping {
	return func(b []byte) []byte { return serialize(ipv4Header(7, protocol), b) }
}

func inUDP(port layers.UDPPort) wrapping {
	return func(b []byte) []byte { return inIP(ipUDP)(serialize(&layers.UDP{SrcPort: 50000, DstPort: port}, b)) }
}

func wrap(b []byte, outermostFirst ...wrapping) []byte {
	for _, w := range slices.Backward(outermostFirst) {
		b = w(b)
	}
	return b
}

const macs = "020000000001 020000000002"

// tunnels take an IPv4 packet to an Ethernet frame.
func tunnels(t testing.TB) [][]wrapping {
	h := func(header string) wrapping { return behind(t, header) }
	ether, gre, vxlan := h(macs+"0800"), inIP(ipGRE), h("08000000 00002a00")
	in6 := func(next layers.IPProtocol) wrapping { return func(b []byte) []byte { return inIPv6(next, b) } }
	return [][]wrapping{
		{ether, inUDP(portVXLAN), vxlan, ether},
		{ether, inUDP(portVXLAN), vxlan, h(macs + "8100 0005 0800")},
		{ether, inUDP(portGeneve), h("0200 6558 00002a00  0102 8001 00010002"), ether},
		{ether, gre, h("0000 0800")},
		{ether, gre, h("b000 0800 00000000 0000002a 00000001")},
		{ether, gre, h("2000 6558 0000002a"), ether},
		{h(macs + "86dd"), in6(ipGRE), h("0000 0800")},
		{ether, gre, h("0000 88be"), ether},
		{ether, gre, h("1000 88be 00000001  1005 0001 00000000"), ether},
		{ether, gre, h("1000 22eb 00000001  2005 0001 00000000 0000 0006"), ether},
		{ether, gre, h("1000 22eb 00000001  2005 0001 00000000 0000 0007  0c000001 00000000"), ether},
		{h(macs + "8847 00064140")},
		{h(macs + "8100 0005 8847 00064040 00065140")},
		{h(macs + "8847 00064140 00000001 00005e005301 00005e005302 0800")},
		{h(macs + "8847 00064140 00005e005301 00005e005302 0800")},
		{ether, gre, h("0000 8847 00064140")},
		{ether, inIP(ipMPLS), h("00064140")},
		{ether, inUDP(portMPLS), h("00064140")},
		{ether, inIP(ipIPv4)},
		{h(macs + "86dd"), in6(ipIPv4)},
		{ether, inIP(ipIPv6), in6(ipIPv4)},
		{ether, gre, h("1000 88be 00000001  1005 0001 00000000"), ether, inUDP(portVXLAN), vxlan, ether, inIP(ipIPv4)},
	}
}

func tunnelled(t testing.TB) (frames [][]byte) {
	for i, layers := range tunnels(t) {
		frames = append(frames, wrap(packet(1, 1, chunk(whole, uint32(i), 0, 18, kill(uint16(i)))), layers...))
	}
	return frames
}

func TestTunnelsAsTsharkReadsThem(t *testing.T) {
	frames := tunnelled(t)
	file := fileOf(t, linkEthernet, frames...)
	messages, s := read(t, file, nil)
	assert.Len(t, messages, len(frames))
	assert.Empty(t, s.Notes)
	assert.Equal(t, tsharksKills(t, file), killsOf(messages))
}

// Wireshark takes a pseudowire's first digit for IP's version, and does not know Linux's port for VXLAN.
func TestTunnelsThatTsharkMisses(t *testing.T) {
	for _, layers := range [][]wrapping{
		{behind(t, macs+"8847 00064140 450000000001 020000000002 0800")}, {behind(t, macs+"8847 00064140 600000000001 020000000002 0800")},
		{behind(t, macs+"0800"), inUDP(portLinuxVXLAN), behind(t, "08000000 00002a00"+macs+"0800")},
	} {
		frame := wrap(packet(1, 1, chunk(whole, 1, 0, 18, "inside")), layers...)
		messages, _ := read(t, fileOf(t, linkEthernet, frame), nil)
		assert.Equal(t, []string{"s1ap inside"}, texts(messages))
	}
}

func TestTunnelCutAnywhereIsALoss(t *testing.T) {
	for i, frame := range tunnelled(t) {
		for size := range len(frame) {
			messages, s := read(t, fileOf(t, linkEthernet, frame[:size]), nil)
			require.Equal(t, 1, s.Lost, "tunnel %d, cut to %d", i, size)
			require.Equal(t, size == len(frame)-1, len(messages) == 1, "only the chunk's padding may be missing")
		}
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	deep := packet(1, 1, chunk(whole, 1, 0, 18, "deep"))
	for range maxDepth {
		deep = inIP(ipIPv4)(deep)
	}
	esp := testtool.Hex(t, "00000101 00000001 aabbccdd")
	_, s := read(t, fileOf(t, linkRaw, deep, inIP(ipESP)(esp), inUDP(portIPsec)(esp), inIP(ipGRE)(testtool.Hex(t, "3001 880b")),
		packet(1, 2, chunk(whole, 1, 0, 46, "diameter"), chunk(flagBeginning, 5, 0, 46, "half")), inUDP(53)(make([]byte, 200))[:100]), nil)
	assert.Equal(t, Summary{Frames: 6, Lost: 1, Notes: []string{
		string(lostDepth) + ": 1, the first in frame 1", string(otherEncrypted) + ": 2, the first in frame 2",
		string(otherTunnel) + ": 1, the first in frame 4", string(otherProtocol) + ": 2, the first in frame 5",
	}}, s)
}

func airPacket() []byte {
	return inUDP(5847)(append([]byte(macSignature+"\x01\x01\x04\x04\x00\x15\x01"), make([]byte, 30)...))
}

func TestAirTakesNoMemoryInAnyTunnel(t *testing.T) {
	for i, layers := range tunnels(t) {
		seen, rec := 0, record{link: linkEthernet, data: wrap(airPacket(), layers...)}
		r := &reader{each: func(*Message) error { seen++; return nil }}
		assert.Zero(t, testing.AllocsPerRun(9, func() { r.frame(&rec) }), i)
		assert.Equal(t, 10, seen, i)
	}
}

// BenchmarkLayers reads an air frame with this package's Ethernet and IP, and with gopacket's.
func BenchmarkLayers(b *testing.B) {
	frame, r := wrap(airPacket(), behind(b, macs+"0800")), &reader{each: func(*Message) error { return nil }}
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			r.depth = 0
			r.ethernet(frame)
		}
	})
	b.Run("gopacket", func(b *testing.B) {
		var ip layers.IPv4
		var found []gopacket.LayerType
		p := gopacket.NewDecodingLayerParser(layers.LayerTypeEthernet, new(layers.Ethernet), &ip)
		for p.IgnoreUnsupported = true; b.Loop(); {
			if err := p.DecodeLayers(frame, &found); err != nil {
				b.Fatal(err)
			}
			r.transport(byte(ip.Protocol), hosts(ip.SrcIP, ip.DstIP), ip.Payload)
		}
	})
}
