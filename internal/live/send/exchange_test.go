package send_test

import (
	"encoding/hex"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/send"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
)

// script is an MME that says its lines, and then hangs up or stays silent. It keeps what it is sent.
type script struct {
	transport.Conn // nil: nothing else is called
	lines          [][]byte
	end            error // nil for silence
	ppid           string
	closed         chan struct{}
	got            []string
}

func (s *script) Read() (pdu []byte, err error) {
	if len(s.lines) > 0 {
		pdu, s.lines = s.lines[0], s.lines[1:]
		return pdu, nil
	}
	if s.end == nil {
		<-s.closed
		return nil, net.ErrClosed
	}
	return nil, s.end
}

func (s *script) Write(pdu []byte) error { s.got = append(s.got, hex.EncodeToString(pdu)); return nil }
func (s *script) Close() error           { close(s.closed); return nil }
func (s *script) Remote() string         { return "mem://mme" }
func (s *script) WrongPPID() string      { return s.ppid }

func TestExchange(t *testing.T) {
	// Written by hand from the ASN.1. The request is 4370/0x0007, for cells 5/1 and 6/1.
	const (
		id, otherID = "000500021112 000b00020007", "000500021112 000b00020008"
		accepted    = "20000014 000003" + id + "0001000100"
		both        = "00034025 000003" + id + "00170012 400001 00 00f110 00005010 00f110 00006010"
		one         = "0003401e 000003" + id + "0017000b 400000 00 00f110 00005010"
		padded      = "00034026 000003" + id + "00170013 400001 00 00f110 00005010 00 00f110 00006010"
		misordered  = "0006401c 000002 001c0008 00 00f110 00 000050 00210009 00 00 00f110 00005010"
		// Error Indications: cause 13; cause 18 with procedure 6, initiating, ignore; cause 17 with IE 99, not understood.
		transfer = "00024008000001000140010d"
		falsely  = "0002400f000002000140011200024003700610"
		notified = "000240140000020001400111000240087803100020006300"
	)
	for name, c := range map[string]struct {
		lines              []string
		silent, everywhere bool
		ppid               string
		want               send.Verdict
		says               string // in the output, or the error
		faults             int
		answers            []string
	}{
		"accepted":             {lines: []string{accepted, both}, want: send.Accepted, says: "completed 001-01/5/1, 001-01/6/1"},
		"indication first":     {lines: []string{both, accepted}, want: send.Accepted, says: "note     the MME closed the link"},
		"refused":              {lines: []string{"20000014 000003" + otherID + "0001000100", "20000014 000003" + id + "0001000104"}, want: send.Refused, says: "tracking-area-not-valid"},
		"an error":             {lines: []string{transfer}, want: send.Refused, says: "Error Indication"},
		"a faulty error":       {lines: []string{transfer[:20]}, want: send.Refused, says: "cannot be acted on", faults: 1},
		"closed":               {says: "the MME closed the link without an answer"},
		"silent":               {silent: true, says: "no answer from mem://mme within 1ms"},
		"no indication":        {lines: []string{accepted}, want: send.Accepted, says: "no Write-Replace Warning Indication came before the link ended, though", faults: 1},
		"a wrong serial":       {lines: []string{accepted, "0003400f 000002" + otherID}, want: send.Accepted, says: "but one came about 4370/0x0008", faults: 1},
		"a repeat":             {lines: []string{accepted, both, one}, want: send.Accepted, says: "note     an indication lists only cells that earlier ones did"},
		"a false unknown TAI":  {lines: []string{"20000020 000004" + id + "0001000100 00164008 0000 00 00f110 0009", both}, want: send.Accepted, says: "calls tracking area 001-01/9 unknown", faults: 1},
		"no cell anywhere":     {lines: []string{accepted, "0003400f 000002" + id}, everywhere: true, want: send.Accepted, says: "no indication listed any cell", faults: 1},
		"a cell is left out":   {lines: []string{accepted, one}, want: send.Accepted, says: "no indication listed cell 001-01/6/1 ", faults: 1},
		"a wrong PPID":         {lines: []string{accepted, both}, ppid: "PPID 0", want: send.Accepted, says: "fault    PPID 0", faults: 1},
		"a padded list":        {lines: []string{accepted, padded}, want: send.Accepted, says: "Indication 4370/0x0007 cannot be acted on (TS 29.168 4.5.2); its octets are 00034026", faults: 1, answers: []string{transfer}},
		"misordered IEs":       {lines: []string{accepted, both, misordered}, want: send.Accepted, says: "(TS 29.168 4.5.3.6)", faults: 1, answers: []string{falsely}},
		"an IE marked notify":  {lines: []string{accepted, both, "00034014 000003" + id + "0063800100"}, want: send.Accepted, says: "IE 99", faults: 1, answers: []string{notified}},
		"a response cut short": {lines: []string{accepted[:len(accepted)-2]}, want: send.Faulty, says: "Response 4370/0x0007: faulty", faults: 1, answers: []string{transfer}},
		"no Cause":             {lines: []string{"2000000f 000002" + id}, want: send.Faulty, says: "(Cause) is missing", faults: 1},
		"a wrong criticality":  {lines: []string{"20000014 000003" + id + "0001400100", both}, want: send.Accepted, says: "note     IE 1 (Cause) is marked ignore"},
	} {
		t.Run(name, func(t *testing.T) {
			var out strings.Builder
			mme := &script{end: io.EOF, ppid: c.ppid, closed: make(chan struct{})}
			o := send.Options{Timeout: time.Minute, Wait: time.Minute, Clock: clock.New(), Origin: time.Now(), Out: &out, Sink: observe.Discard{}}
			if c.silent {
				mme.end, o.Timeout = nil, time.Millisecond
			}
			for _, line := range c.lines {
				mme.lines = append(mme.lines, testtool.Hex(t, line))
			}
			flags := send.Flags{MessageID: "4370", Serial: "7", PLMN: "001-01"}
			if !c.everywhere {
				flags.Cells = []string{"5/1", "6/1"}
			}
			request, err := flags.SBcAP(0, true)
			require.NoError(t, err)
			result, err := send.Exchange(t.Context(), mme, request, o)
			if assert.Equal(t, c.want, result.Verdict); c.want == send.NoAnswer {
				assert.ErrorContains(t, err, c.says)
			} else {
				assert.NoError(t, err)
				assert.Contains(t, out.String(), c.says)
			}
			assert.Len(t, result.Faults, c.faults)
			assert.Equal(t, slices.Concat([]string{hex.EncodeToString(request.PDU)}, c.answers), mme.got)
		})
	}
}
