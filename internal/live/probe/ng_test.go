package probe_test

import (
	"strings"
	"testing"
	"time"

	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/ngap"
	"github.com/stretchr/testify/assert"
)

const (
	gnb      = `{plmn: 234-15, gnbs: [{id: 9, id_bits: 28, cells: [{id: 4, tac: 70000, eais: [000001]}, {id: 5, tac: 2, eais: [000001, 000002]}, {id: 200, tac: 2}]}]}`
	smallGNB = `{plmn: 310-410, gnbs: [{id: 77, cells: [{id: 0, tac: 99, eais: [fffffe]}]}]}`
	ngENB    = `{plmn: 234-15, ng_enbs: [{id: 9, cells: [{id: 4, tac: 70000, eais: [000001]}, {id: 5, tac: 2}]}]}`
)

func (o outcome) skips() string {
	var b strings.Builder
	probe.Skips(&b, o.results)
	return b.String()
}

func TestANodeBehindNGAPIsJudgedByItsAnswers(t *testing.T) {
	for _, text := range []string{gnb, smallGNB, ngENB} {
		for _, o := range []probe.Options{{}, {Network: network(t, text).Network}} {
			l := newLab(t, text, enb.Options{})
			out := l.test(t, o)
			out.fails(t, "")
			assert.Subset(t, out.with(expect.Passed), strings.Fields("ng-setup ng-write-cells ng-write-tracking-areas ng-kill-cells ng-kill-all ng-duplicate ng-misordered ng-truncated"), out.skips())
			assert.Subset(t, out.with(expect.Passed), strings.Fields("ng-response ng-kill-nothing ng-missing-ie-reject ng-unknown-area-form ng-value-out-of-range"), out.skips())
			assert.Subset(t, out.with(expect.Skipped), strings.Fields("ng-three-octet-tac ng-whole-cell-identity ng-security-ignored ng-long-period"))
			assert.NotRegexp(t, `\b(S1|MME|the eNB)\b`, out.notices+out.skips())
			for _, r := range out.results {
				assert.NotContains(t, r.Scenario.Conformance[0].Clause, "36.413")
			}
			assert.True(t, l.idle())
		}
	}
}

func TestTheAirOfAGNBIsJudgedButForItsShortMessages(t *testing.T) {
	for _, c := range []struct{ network, radio string }{{gnb, ""}, {gnb, "policy: carousel, tdd: true, copies: 2"}, {smallGNB, "scs: 15, si_window: s20, paging_cycle: rf256"}} {
		t.Run(c.radio, func(t *testing.T) {
			t.Parallel()
			o := newMast(t, c.network, c.radio).test(t, probe.Options{Network: network(t, c.network).Network}, "8.9.1", "8.9.2")
			o.fails(t, "")
			assert.Subset(t, o.with(expect.Passed), strings.Fields("air-rules ng-contents ng-coordinates ng-primary-types ng-cmas-count-3-period-2 ng-kill-cells"))
			for _, whole := range strings.Fields("ng-contents ng-coordinates ng-primary-types ng-cmas-count-3-period-2 ng-kill-cells") {
				assert.NotContains(t, o.with(expect.Skipped), whole, o.skips())
			}
			assert.Contains(t, o.with(expect.Skipped), "ng-text")
			assert.Contains(t, o.skips(), "no Short Message")
		})
	}
}

func TestAFaultyGNBFails(t *testing.T) {
	for fails, change := range map[string]func(*ngap.WriteReplaceWarningRequest){
		"ng-write-cells":           func(w *ngap.WriteReplaceWarningRequest) { w.WarningAreaList.NRCells = nil },
		"ng-write-tracking-areas":  func(w *ngap.WriteReplaceWarningRequest) { w.WarningAreaList.TAIs5GS = nil },
		"ng-coordinates":           func(w *ngap.WriteReplaceWarningRequest) { w.WarningAreaCoordinates = nil },
		"ng-etws-count-3-period-2": func(w *ngap.WriteReplaceWarningRequest) { w.NumberOfBroadcastsRequested = 100 },
	} {
		m := newMast(t, gnb, "")
		m.change = func(pdu []byte) []byte {
			decoded, _ := ngap.Decode(pdu)
			if w, ok := decoded.(*ngap.WriteReplaceWarningRequest); ok {
				change(w)
				pdu, _ = ngap.Append(nil, w)
			}
			return pdu
		}
		m.test(t, probe.Options{Network: network(t, gnb).Network}, fails).fails(t, fails)
	}
}

func TestANodeOfTheOtherProtocolIsNamed(t *testing.T) {
	o := newLab(t, gnb, enb.Options{}).test(t, probe.Options{Protocol: wire.S1AP, Wait: time.Second})
	assert.ErrorContains(t, o.err, "--proto ngap")
}
