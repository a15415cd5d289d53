package transport

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"time"

	"github.com/benbjohnson/clock"
)

// acceptPause is the wait after a failed accept, as when descriptors have run out.
const acceptPause = 200 * time.Millisecond

// AcceptAll hands each connection to take, which must not block, until the listener is closed.
func AcceptAll(ctx context.Context, l Listener, c clock.Clock, log *slog.Logger, take func(Conn)) {
	for {
		conn, err := l.Accept()
		switch {
		case err == nil:
			take(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			log.Warn("cannot accept", "error", err)
			select {
			case <-c.After(acceptPause):
			case <-ctx.Done():
				return
			}
		}
	}
}
