package rncserver

import (
	"context"
	"time"

	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
)

const (
	// maxReports is how many indications wait for the CBC. One more drops the oldest that is not being sent.
	maxReports = 256
	// reportTimeout is for connecting and sending together.
	reportTimeout         = 10 * time.Second
	firstRetry, lastRetry = 250 * time.Millisecond, 5 * time.Second
)

// indicate changes the state of areas, and queues for the CBC the PDU that says so.
func (s *Server) indicate(change func() []byte) {
	dropped := false
	s.change(func() {
		for pdu := change(); pdu != nil && s.options.CBC != ""; {
			select {
			case s.reports <- pdu:
				return
			default:
			}
			select {
			case <-s.reports:
				dropped = true
			default:
			}
		}
	})
	if dropped {
		s.options.Log.Warn("too many reports wait for the CBC, so the oldest is dropped", "limit", maxReports)
	}
}

// report sends each indication in turn, trying until the CBC takes it.
func (s *Server) report(ctx context.Context) {
	log := s.options.Log.With("cbc", s.options.CBC)
	for {
		var pdu []byte
		select {
		case <-ctx.Done():
			return
		case pdu = <-s.reports:
		}
		name := wire.SABP.Digest(pdu).Name
		for pause := firstRetry; ; pause = min(2*pause, lastRetry) {
			err := s.deliver(ctx, pdu)
			if err == nil {
				log.Info("reported", "message", name)
				break
			}
			retry := s.options.Pace.Clock().After(pause)
			if pause == firstRetry && ctx.Err() == nil {
				log.Warn("cannot report; will keep trying", "message", name, "error", err)
			}
			select {
			case <-ctx.Done():
				return
			case <-retry:
			}
		}
	}
}

// deliver opens a connection for one PDU, and closes it: whoever opens one ends it (TS 25.419 5).
func (s *Server) deliver(ctx context.Context, pdu []byte) error {
	ctx, cancel := context.WithTimeout(ctx, reportTimeout)
	defer cancel()
	conn, err := s.options.Transport.Dial(ctx, s.options.CBC, wire.SABP)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	if err := conn.Write(pdu); err != nil {
		return err
	}
	s.withCore(func() { s.trace(rnc.Node(), trace.TheCBC, pdu) })
	return nil
}
