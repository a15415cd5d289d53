package transport

import (
	"context"
	"errors"
)

func dialUDP(ctx context.Context, e endpoint, _ Service) (Conn, error) {
	e.resolve(ctx)
	return nil, errors.ErrUnsupported
}

func listenUDP(endpoint, Service) (Listener, error) { return nil, errors.ErrUnsupported }
