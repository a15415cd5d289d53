package pcapread

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// iChunk is an I-DATA chunk. number is a first fragment's PPID, and any other's FSN.
func iChunk(flags byte, tsn uint32, stream uint16, message, number uint32, data string) []byte {
	b := chunk(flags, tsn, stream, message, string(be.AppendUint32(nil, number))+data)
	b[0] = chunkIData
	return b
}

func interleaved() (frames [][]byte) {
	a, b, c := kill(1), kill(2), kill(3)
	for _, chunk := range [][]byte{
		iChunk(flagBeginning, 1, 1, 0, 18, a[:8]), iChunk(flagBeginning, 2, 2, 0, 18, b[:4]), iChunk(0, 3, 1, 0, 1, a[8:12]),
		iChunk(whole, 4, 3, 0, 18, kill(4)), iChunk(flagEnding, 5, 2, 0, 1, b[4:]), iChunk(flagEnding, 6, 1, 0, 2, a[12:]),
		iChunk(flagBeginning, 7, 1, 1, 18, c[:8]), iChunk(flagEnding, 8, 1, 1, 1, c[8:]),
	} {
		frames = append(frames, packet(1, 1, chunk))
	}
	return frames
}

func TestIDataAsTsharkReadsIt(t *testing.T) {
	file := fileOf(t, linkRaw, interleaved()...)
	messages, s := read(t, file, nil)
	assert.Equal(t, [][]string{{"4", "10.0.0.1", "0004"}, {"5", "10.0.0.1", "0002"}, {"6", "10.0.0.1", "0001"}, {"8", "10.0.0.1", "0003"}}, killsOf(messages))
	assert.Empty(t, s.Notes)
	// Wireshark 4.0 does not join interleaved fragments, so it vouches for their headers.
	assert.Equal(t, [][]string{
		{"0x0001", "0", "", "18"}, {"0x0002", "0", "", "18"}, {"0x0001", "0", "1", ""}, {"0x0003", "0", "", "18"},
		{"0x0002", "0", "1", ""}, {"0x0001", "0", "2", ""}, {"0x0001", "1", "", "18"}, {"0x0001", "1", "1", ""},
	}, testtool.Tshark(t, saved(t, file), "", "sctp.data_sid", "sctp.data_mid", "sctp.data_fsn", "sctp.data_payload_proto_id"))
	assert.Contains(t, tsharksKills(t, file), killsOf(messages)[0])
}

func TestIDataInAnyOrderAndTwice(t *testing.T) {
	for seed := range uint64(50) {
		// Unordered messages are numbered apart from ordered ones (RFC 8260 2.1).
		frames := append(interleaved(), packet(1, 1, iChunk(flagUnordered|flagBeginning, 9, 1, 0, 24, "un")), packet(1, 1, iChunk(flagUnordered|flagEnding, 10, 1, 0, 1, "ordered")))
		frames = append(frames, frames...)
		testtool.Rand(seed, 0).Shuffle(len(frames), func(i, j int) { frames[i], frames[j] = frames[j], frames[i] })
		messages, s := read(t, fileOf(t, linkRaw, frames...), nil)
		assert.ElementsMatch(t, []string{"s1ap " + kill(1), "s1ap " + kill(2), "s1ap " + kill(3), "s1ap " + kill(4), "sbcap unordered"}, texts(messages))
		assert.Equal(t, Summary{Frames: 20, Retransmissions: 10}, s)
	}
}

func TestAnyMissingChunkIsSaid(t *testing.T) {
	for missing := range interleaved() {
		messages, s := read(t, fileOf(t, linkRaw, slices.Delete(interleaved(), missing, missing+1)...), nil)
		assert.Len(t, messages, 3)
		assert.Positive(t, s.Lost, missing)
		if missing == 3 { // a whole message, which leaves no fragment
			assert.Equal(t, []string{string(lostTSNs) + ": 1, the first in frame 4"}, s.Notes)
		}
	}
}

func fragmentOf(id, offset uint16, flags layers.IPv4Flag, b []byte) []byte {
	h := ipv4Header(1, ipSCTP)
	h.Id, h.FragOffset, h.Flags = id, offset, flags
	return serialize(h, b)
}

func TestCapturesMergedByMergecap(t *testing.T) {
	sctp := sctpOf(5000, 1, chunk(whole, 9, 0, 18, kill(5)))
	one := saved(t, fileOf(t, linkRaw, append(interleaved(), fragmentOf(5, 0, layers.IPv4MoreFragments, sctp[:16]), fragmentOf(5, 2, 0, sctp[16:]))...))
	foreign, out := saved(t, fileOf(t, 105, make([]byte, 24))), filepath.Join(t.TempDir(), "merged")
	for how, notes := range map[string]int{"-Inone": 1, "-a": 2} {
		printed, err := exec.Command(testtool.Need(t, "mergecap"), how, "-w", out, one, foreign, one).CombinedOutput()
		require.NoError(t, err, "%s", printed)
		file, err := os.ReadFile(out)
		require.NoError(t, err)
		messages, s := read(t, file, nil)
		assert.Len(t, messages, 5, how)
		assert.Zero(t, s.Lost, how)
		assert.Len(t, s.Notes, notes, how)
		assert.Contains(t, s.Notes[0], "link type 105")
	}
}

func TestCapturesJoinedByCat(t *testing.T) {
	first, last := fileOf(t, linkRaw, interleaved()[:3]...), fileOf(t, linkRaw, interleaved()[3:]...)
	messages, s := read(t, slices.Concat(first, first[:24], ownCapture(t, sabpOf(9)), ownCapture(t, sabpOf(9)), last), nil)
	assert.Len(t, messages, 6+2*len(wire.Protocols))
	assert.Zero(t, s.Lost)
	assert.Equal(t, []string{string(outOfOrder) + ": 2, the first in frame 4"}, s.Notes)
}

func TestDamagedBlockIsPassed(t *testing.T) {
	file, le := ownCapture(t, sabpOf(9)), binary.LittleEndian
	block := file
	for le.Uint32(block) != blockPacket {
		block = block[le.Uint32(block[4:]):]
	}
	block[8] = 99 // its interface
	messages, s := read(t, file, nil)
	assert.Len(t, messages, len(wire.Protocols))
	assert.Equal(t, Summary{Frames: len(wire.Protocols) + 1, Lost: 1, Notes: []string{string(lostBlock) + ": 1, the first in frame 1"}}, s)
}

func tcpOf(port layers.TCPPort, sequence uint32, b []byte) []byte {
	return serialize(ipv4Header(1, ipTCP), serialize(&layers.TCP{SrcPort: port, DstPort: 3452, Seq: sequence}, b))
}

func TestTCPFromBeforeTheFirstSegmentIsALoss(t *testing.T) {
	pdu := sabpOf(6)
	messages, s := read(t, fileOf(t, linkRaw, tcpOf(9, 110, pdu), tcpOf(9, 100, pdu), tcpOf(9, 110, pdu)), nil)
	assert.Len(t, messages, 1)
	assert.Equal(t, Summary{Frames: 3, Retransmissions: 1, Lost: 1, Notes: []string{string(lostStream) + ": 1, the first in frame 2"}}, s)
}

func heapInUse() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	const frames = 60_000
	half := strings.Repeat("x", 400)
	for name, c := range map[string]struct {
		frame func(i uint32) []byte
		lost  int
	}{
		"associations": {func(i uint32) []byte { return packet(1, 1<<20+i, chunk(whole, 1, 0, 18, "a")) }, 0},
		"gaps":         {func(i uint32) []byte { return packet(1, 1, chunk(whole, 2*i, 0, 18, "a")) }, frames - 1},
		"DATA":         {func(i uint32) []byte { return packet(1, 1, chunk(flagBeginning, i, 0, 18, half)) }, frames},
		"I-DATA":       {func(i uint32) []byte { return packet(1, 1, iChunk(flagEnding, i, 0, i, 1, half)) }, frames},
		"IP":           {func(i uint32) []byte { return fragmentOf(uint16(i), 2, 0, []byte(half)) }, frames},
		"TCP":          {func(i uint32) []byte { return tcpOf(layers.TCPPort(4000+i), 0, sabpOf(400)[:300]) }, frames},
	} {
		r, before := &reader{each: func(*Message) error { return nil }, tables: newTables()}, heapInUse()
		for i := range uint32(frames) {
			r.frame(&record{link: linkRaw, time: pws.Some(instant{seconds: int64(i)}), data: c.frame(i)})
		}
		assert.Less(t, heapInUse()-before, 2*freelyHeld, name)
		r.finish(io.EOF)
		assert.Equal(t, c.lost, r.summary.Lost, name)
		assert.Zero(t, r.held, name)
	}
}

func TestAtTheLimitOnlyTheOldestGo(t *testing.T) {
	const orphans = maxHeld/60000 + 10
	var frames [][]byte
	for tsn := range uint32(orphans) {
		if tsn == orphans-100 {
			frames = append(frames, packet(1, 2, chunk(flagBeginning, 1, 0, 18, "still ")))
		}
		frames = append(frames, packet(1, 1, chunk(flagEnding, tsn, 0, 18, string(bytes.Repeat([]byte{0}, 60000)))))
	}
	messages, s := read(t, fileOf(t, linkRaw, append(frames, packet(1, 2, chunk(flagEnding, 2, 0, 18, "whole")))...), nil)
	assert.Equal(t, []string{"s1ap still whole"}, texts(messages))
	assert.Contains(t, s.Notes[0], string(lostOverLimit))
	assert.Equal(t, orphans, s.Lost)
}

func TestDamagedFramesLeaveNothingHeld(t *testing.T) {
	sctp := sctpOf(5000, 1, chunk(flagBeginning, 3, 0, 18, "one"), chunk(0, 4, 0, 18, "two"), chunk(flagEnding, 5, 0, 18, "three"))
	frames := tunnelled(t)
	for _, p := range append(interleaved(), airPacket(), inIPv6(ipSCTP, sctp), tcpOf(9, 0, sabpOf(9)), tcpOf(9, 20, sabpOf(9)[:7]),
		fragmentOf(5, 0, layers.IPv4MoreFragments, sctp[:16]), fragmentOf(5, 2, 0, sctp[16:])) {
		frames = append(frames, behind(t, macs+"0800")(p))
	}
	random, messages := testtool.Rand(1, 0), 0
	for range 300 {
		r := &reader{each: func(*Message) error { messages++; return nil }, tables: newTables()}
		for range 1000 {
			f := slices.Clone(frames[random.IntN(len(frames))])
			for range random.IntN(4) {
				f[random.IntN(len(f))] ^= 1 << random.IntN(8)
			}
			if r.frame(&record{link: linkEthernet, data: f[:min(len(f), random.IntN(8*len(f)))]}); random.IntN(200) == 0 {
				r.expire(r.summary.Frames-50, lostPieces)
			}
		}
		r.finish(io.EOF)
		require.Zero(t, r.held)
	}
	assert.Positive(t, messages)
}
