package send_test

import (
	"strings"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/send"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestFlagsBecomeARequest(t *testing.T) {
	plmn, id := cells.PLMN{0x00, 0xf1, 0x10}, pws.ID{MessageIdentifier: 4352, SerialNumber: 0x3000}
	tais := []cells.TAI{{PLMN: plmn, TAC: 7}}
	tais5GS := []cells.TAI5GS{{PLMN: plmn, TAC: 0x10203}}
	for name, c := range map[string]struct {
		flags   send.Flags
		release ap.Release
		want    sbcap.Message
	}{
		"one eNB": {send.Flags{Cells: []string{"411/1"}, ENB: "001-01/5/home", OMCID: "0a:1b", WarningType: "Earthquake", Period: "4096"}, 15,
			&sbcap.WriteReplaceWarningRequest{Delivery: sbcap.Delivery{OMCID: []byte{0x0a, 0x1b}},
				GlobalENBID: pws.Some(cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: cells.Home, Value: 5}}),
				Warning: sbcap.Warning{ID: id, WarningAreaList: area.List{Cells: []cells.ECGI{{PLMN: plmn, Cell: 0x19b01}}}, WarningType: pws.Some[pws.WarningType](0x180),
					RepetitionPeriod: 4095, ExtendedRepetitionPeriod: pws.Some[pws.Seconds](4096), NumberOfBroadcastsRequested: 1}}},
		"Release 8, as Release 15 reads it": {send.Flags{Period: "4096s", Broadcasts: "3", WarningType: "0380"}, 8,
			&sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id, WarningType: pws.Some[pws.WarningType](0x380), RepetitionPeriod: 4096, NumberOfBroadcastsRequested: 2}}},
		"a gNB with a long id": {send.Flags{GNB: "411:32", Cells: []string{"411/15", "412/1", "001-01/0xfffffffff"}}, 15,
			&sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id, NumberOfBroadcastsRequested: 1},
				GlobalRANNodeID: pws.Some(cells.GlobalRANNodeID{GNB: cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Value: 411, Bits: 32}}}),
				Delivery: sbcap.Delivery{RATSelector5GS: true,
					WarningAreaList5GS: area.List{NRCells: []cells.NRCGI{{PLMN: plmn, Cell: 0x19bf}, {PLMN: plmn, Cell: 0x670001}, {PLMN: plmn, Cell: 0xfffffffff}}}}}},
		"an ng-eNB": {send.Flags{RAT: "eutra", ENB: "412", Cells: []string{"412/1"}}, 15,
			&sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id, NumberOfBroadcastsRequested: 1},
				GlobalRANNodeID: pws.Some(cells.GlobalRANNodeID{NgENB: cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Value: 412}}}),
				Delivery:        sbcap.Delivery{WarningAreaList5GS: area.List{Cells: []cells.ECGI{{PLMN: plmn, Cell: 0x19c01}}}}}},
		"a 5GS TAI": {send.Flags{Stop: true, RAT: "NR", TAIs: []string{"001-01/0x010203"}}, 15,
			&sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}, Delivery: sbcap.Delivery{RATSelector5GS: true, ListOf5GSTAIs: tais5GS, WarningAreaList5GS: area.List{TAIs5GS: tais5GS}}}},
		"TAIs pick cells and eNBs": {send.Flags{StopAll: true, TAIs: []string{"001-01/7"}}, 15,
			&sbcap.StopWarningRequest{Delivery: sbcap.Delivery{ListOfTAIs: tais}, Kill: sbcap.Kill{ID: id, WarningAreaList: area.List{TAIs: tais}, KillAllWarningMessages: true}}},
	} {
		c.flags.MessageID, c.flags.Serial, c.flags.PLMN = "earthquake", "0x3000", "001-01"
		r, err := c.flags.SBcAP(c.release, false)
		require.NoError(t, err, name)
		m, err := sbcap.Decode(r.PDU)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, m, name)
	}
}

func TestExchange(t *testing.T) {
	id := pws.ID{MessageIdentifier: 1, SerialNumber: 2}
	response := func(id pws.ID, cause sbcap.Cause) sbcap.Message {
		return &sbcap.StopWarningResponse{Response: sbcap.Response{ID: id, Cause: cause}}
	}
	for name, c := range map[string]struct {
		answers []sbcap.Message
		silent  bool
		want    send.Verdict
		says    string
	}{
		"accepted": {answers: []sbcap.Message{response(id, 0), &sbcap.StopWarningIndication{ID: id}}, want: send.Accepted, says: "Stop Warning Indication 1/0x0002"},
		"refused":  {answers: []sbcap.Message{response(pws.ID{}, 0), response(id, 4)}, want: send.Refused, says: "tracking-area-not-valid"},
		"an error": {answers: []sbcap.Message{&sbcap.ErrorIndication{}}, want: send.Refused, says: "Error Indication"},
		"closed":   {says: "closed the link without an answer"},
		"silent":   {silent: true, says: "no answer from mem://mme within 1ms"},
	} {
		t.Run(name, func(t *testing.T) {
			n := new(transport.Network)
			l, err := n.Listen("mem://mme", wire.SBcAP)
			require.NoError(t, err)
			defer l.Close()
			conn, err := n.Dial(t.Context(), l.URL(), wire.SBcAP)
			require.NoError(t, err)
			mme, err := l.Accept()
			require.NoError(t, err)
			var out strings.Builder
			o := send.Options{Timeout: time.Minute, Wait: time.Minute, Clock: clock.New(), Out: &out}
			if c.silent {
				o.Timeout = time.Millisecond
			} else {
				go func() {
					defer mme.Close()
					_, err := mme.Read()
					assert.NoError(t, err)
					for _, m := range c.answers {
						pdu, _ := sbcap.Append(nil, m)
						assert.NoError(t, mme.Write(pdu))
					}
				}()
			}
			request, err := (&send.Flags{Stop: true, MessageID: "1", Serial: "2"}).SBcAP(0, true)
			require.NoError(t, err)
			verdict, err := send.Exchange(t.Context(), conn, request, o)
			if assert.Equal(t, c.want, verdict); c.want == send.NoAnswer {
				assert.ErrorContains(t, err, c.says)
			} else {
				assert.NoError(t, err)
				assert.Contains(t, out.String(), c.says)
			}
		})
	}
}
