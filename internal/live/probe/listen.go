package probe

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/node/trace"
)

var errNoAir = errors.New("no air")

// hear takes one datagram.
func (s *station) hear(d macnet.Datagram) {
	if index, ok := s.ear.take(d); ok && s.OnAir != nil {
		s.OnAir(cells.TimeOf(d.Time.Sub(s.Origin)), index, d.Payload)
	}
}

// drain takes the datagrams that have come, so that the ear's clock is at the present.
func (s *station) drain() {
	for range len(s.Air) {
		s.hear(<-s.Air)
	}
}

// record tells the sink of a PDU, and puts it among the frames.
func (s *station) record(from, to trace.Node, pdu []byte) trace.Message {
	m := trace.Message{At: s.now(), Protocol: s.protocol, From: from, To: to, PDU: pdu}
	if s.Sink.Message(m); s.ear != nil {
		s.ear.keep(pcapread.Message{Protocol: s.protocol, PDU: pdu}, s.ear.now)
	}
	return m
}

// listen takes frames until done holds. Its error is errNoAir if the air's time stands still for Timeout, errLost, or that of ctx.
func (s *station) listen(ctx context.Context, done func() bool) error {
	check := time.NewTicker(s.Timeout)
	defer check.Stop()
	for l, checked := s.link, s.ear.now; !done(); {
		if l == nil || l != s.link {
			return errLost
		}
		m, err := s.step(ctx, check.C, s.Air)
		if errors.Is(err, errSilent) {
			if s.drain(); s.ear.now == checked {
				return s.noAir()
			}
			checked = s.ear.now
		} else if err != nil {
			return err
		} else if m != nil {
			s.ledger.unexpected(m.PDU)
		}
	}
	return nil
}

// listenUntil is listen up to an instant of the air's time.
func (s *station) listenUntil(ctx context.Context, t cells.Time) error {
	return s.listen(ctx, func() bool { return s.ear.now >= t })
}

func (s *station) noAir() error {
	why := "have the eNB send its MAC frames there, as srsRAN does with mac_net_enable"
	switch e := s.ear; {
	case e.now > 0:
		why = "the eNB's frames came, and then stopped"
	case e.stranger.Present:
		why = fmt.Sprintf("the SIB1s that came are of other eNBs' cells, such as %s", e.stranger.Value)
	case e.pages:
		why = "pages came but no SIB1; srsRAN logs SIBs only if it is built with WRITE_SIB_PCAP"
	case e.faulty != nil:
		why = "what came was " + e.faulty.Error()
	}
	return fmt.Errorf("%w of %s on %s for %s: %s", errNoAir, s.setup, s.AirURL, s.Timeout, s.say(why))
}
