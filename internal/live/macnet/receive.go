package macnet

import (
	"bytes"
	"context"
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/live/transport"
)

// Datagram is one that came, and when.
type Datagram struct {
	Time    time.Time
	From    netip.AddrPort
	Payload []byte
}

// Limits on what waits to be read. Beyond them datagrams are lost, as they may be anywhere on their way.
const (
	queued       = 1 << 15
	socketBuffer = 8 << 20
	maxKept      = 2048 // an SI message has at most 372 octets, and a page is smaller
)

// Listen receives at a URL until ctx ends. It passes over the frames of user traffic, and returns the real address.
func Listen(ctx context.Context, url string) (<-chan Datagram, string, error) {
	at, err := transport.Air(ctx, url)
	if err != nil {
		return nil, "", err
	}
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(at))
	if err != nil {
		return nil, "", err
	}
	_ = conn.SetReadBuffer(socketBuffer) // a smaller one only loses frames sooner
	context.AfterFunc(ctx, func() { conn.Close() })
	out := make(chan Datagram, queued)
	go func() {
		for buffer := make([]byte, 1<<16); ; {
			n, from, err := conn.ReadFromUDPAddrPort(buffer)
			if errors.Is(err, net.ErrClosed) {
				return
			}
			if _, ok, faulty := pcapread.MAC(buffer[:n]); err != nil || !ok && faulty == nil {
				continue
			}
			select {
			case out <- Datagram{time.Now(), from, bytes.Clone(buffer[:min(n, maxKept)])}:
			default:
			}
		}
	}()
	return out, "udp://" + netip.AddrPortFrom(at.Addr(), uint16(conn.LocalAddr().(*net.UDPAddr).Port)).String(), nil
}
