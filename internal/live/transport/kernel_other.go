//go:build !linux

package transport

import (
	"context"

	"github.com/enbsim/enbsim/internal/wire"
)

func dialKernel(context.Context, endpoint, *wire.Protocol) (Conn, error) { return nil, ErrNoKernel }

func listenKernel(endpoint, *wire.Protocol) (Listener, error) { return nil, ErrNoKernel }
