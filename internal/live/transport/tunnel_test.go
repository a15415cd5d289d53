package transport

import (
	"bytes"
	"encoding/binary"
	"net"
	"slices"
	"testing"

	pion "github.com/pion/sctp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire"
)

func dataChunk(tsn uint32, flags byte, payload []byte) chunk {
	return newChunk(chunkData, flags, slices.Concat(binary.BigEndian.AppendUint32(nil, tsn), make([]byte, 8), payload))
}

func TestJumboChunksAreKeptOnceAndLetGo(t *testing.T) {
	var f fragments
	first, second := bytes.Repeat([]byte{1}, 60000), bytes.Repeat([]byte{2}, 9000)
	admit := func(c chunk) []byte {
		out, err := f.admit(c)
		require.NoError(t, err)
		require.LessOrEqual(t, packetHeader+len(out), pionPacket)
		return out[dataHeader:]
	}
	c := admit(dataChunk(3, flagEnding, second))
	b := admit(dataChunk(2, 0, []byte{7}))
	a := admit(dataChunk(1, flagBeginning, first))
	assert.Equal(t, slices.Concat(first, []byte{7}, second), f.redeem(slices.Concat(a, b, c)))

	admit(dataChunk(1, flagBeginning, first))
	f.acknowledged(newChunk(chunkSack, 0, []byte{0, 0, 0, 3}))
	admit(dataChunk(3, flagEnding, second))
	assert.Zero(t, f.octets, "a retransmission is not kept")
	assert.Empty(t, f.kept)
}

// A peer that comes back on the same ports replaces its association, and the old one's packets no longer count.
func TestPeerRestartsOnTheSamePorts(t *testing.T) {
	l, err := new(Network).Listen("sctp+udp://:0", wire.S1AP)
	require.NoError(t, err)
	defer l.Close()
	socket, err := net.DialUDP("udp", nil, l.(*udpListener).socket.LocalAddr().(*net.UDPAddr))
	require.NoError(t, err)
	defer socket.Close()
	var lives [2]*tunnel
	for i := range lives {
		lives[i] = newTunnel(ports{1, 2}, 0, func(p packet) { socket.Write(p) }, func() {})
	}
	go func() {
		buf := make(packet, maxDatagram)
		for n, err := socket.Read(buf); err == nil; n, err = socket.Read(buf) {
			_ = lives[0].receive(buf[:n]) || lives[1].receive(buf[:n])
		}
	}()
	var clients, servers [2]Conn
	for i, life := range lives {
		a, err := pion.ClientWithOptions(pion.WithNetConn(life))
		require.NoError(t, err)
		clients[i] = newUDPConn(life, a, wire.S1AP, "")
		defer clients[i].Close()
		servers[i], err = l.Accept()
		require.NoError(t, err)
		defer servers[i].Close()
	}
	_, err = servers[0].Read()
	assert.ErrorIs(t, err, errRestarted)

	lives[0].abort(errAborted)
	require.NoError(t, clients[1].Write([]byte{1}))
	pdu, err := servers[1].Read()
	require.NoError(t, err)
	assert.Equal(t, []byte{1}, pdu)
}

func FuzzTunnel(f *testing.F) {
	f.Add([]byte(dataChunk(1, flagBeginning, make([]byte, 9000))))
	f.Add([]byte(newChunk(chunkInitAck, 0, make([]byte, 16))))
	f.Add([]byte(newChunk(chunkHeartbeat, 0, []byte{1})))
	f.Fuzz(func(t *testing.T, chunks []byte) {
		testtool.InProportion(t, len(chunks))
		tunnel := newTunnel(ports{1, 2}, 0, func(p packet) { assert.True(t, p.valid()) }, func() {})
		tunnel.ownTag, tunnel.peerTag = 5, 6
		if p := append(newPacket(5), chunks...).seal(ports{2, 1}); p.valid() {
			tunnel.receive(p)
			refusal(p)
		}
		for _, p := range tunnel.inbox {
			assert.LessOrEqual(t, len(p), pionPacket)
		}
	})
}

func TestAPeerCannotGetSoFarAheadThatMessagesAreLost(t *testing.T) {
	var window uint32
	tunnel := newTunnel(ports{}, 0, func(p packet) { window = binary.BigEndian.Uint32(p.first()[8:]) }, func() {})
	offer := func(number uint16) (taken, open bool) {
		value := make([]byte, dataHeader)
		binary.BigEndian.PutUint16(value[6:], number)
		tunnel.inbox = nil
		_, err := tunnel.unpack(newPacket(1).add(newChunk(chunkData, flagBeginning|flagEnding, value)))
		require.NoError(t, err)
		_, err = tunnel.Write(newPacket(1).add(newChunk(chunkSack, 0, []byte{0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0})))
		require.NoError(t, err)
		return len(tunnel.inbox) == 1, window > 0
	}
	for _, read := range []uint16{0, 60000} {
		for range read {
			tunnel.redeem(0, nil)
		}
		for _, c := range []struct {
			ahead       uint16
			taken, open bool
		}{{16383, true, true}, {16384, true, false}, {32767, false, false}, {32768, false, false}, {40000, false, false}, {65535, true, true}} {
			taken, open := offer(read + c.ahead)
			assert.Equal(t, []bool{c.taken, c.open}, []bool{taken, open}, "%d ahead of %d", c.ahead, read)
		}
	}
}
