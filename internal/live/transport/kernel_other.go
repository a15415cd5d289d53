//go:build !linux

package transport

import (
	"context"
)

func dialKernel(context.Context, endpoint, Service) (Conn, error) { return nil, ErrNoKernel }

func listenKernel(endpoint, Service) (Listener, error) { return nil, ErrNoKernel }
