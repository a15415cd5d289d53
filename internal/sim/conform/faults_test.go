package conform_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

type request = s1ap.WriteReplaceWarningRequest

// failing returns the scenarios that fail if each sound request is changed on its way, which makes a sound eNB act as a faulty one.
// change is also given the warnings that came before.
func failing(t *testing.T, suite []*scenario.Scenario, change func(m s1ap.Message, before []pws.ID)) (names []string) {
	for _, s := range suite {
		changed := *s
		changed.Steps = slices.Clone(s.Steps)
		var before []pws.ID
		for i, step := range s.Steps {
			m, err := s1ap.Decode(step.PDU)
			if step.Protocol != wire.S1AP || err != nil {
				continue
			}
			sound, err := s1ap.Append(nil, m)
			if err != nil || !slices.Equal(sound, step.PDU) {
				continue // it has an oddity that encoding would lose
			}
			m, _ = s1ap.Decode(sound) // so that the change cannot reach the scenario's own octets
			change(m, before)
			if w, ok := m.(*request); ok {
				before = append(before, w.ID)
			}
			changed.Steps[i].PDU, err = s1ap.Append(nil, m)
			require.NoError(t, err)
		}
		if sim.Run(t.Context(), &changed, sim.Options{}).Count(expect.Failed) > 0 {
			names = append(names, s.Name)
		}
	}
	return names
}

func TestAFaultyENBFailsASpecificationScenario(t *testing.T) {
	writing := func(change func(*request)) func(s1ap.Message, []pws.ID) {
		return func(m s1ap.Message, _ []pws.ID) {
			if w, ok := m.(*request); ok {
				change(w)
			}
		}
	}
	const page = 83
	suite := load(t, "specification")
	require.Empty(t, failing(t, suite, func(s1ap.Message, []pws.ID) {}))
	for _, fault := range []struct {
		name, fails string
		change      func(s1ap.Message, []pws.ID)
	}{
		{"no text when there is a Warning Type", "primary-and-text", writing(func(w *request) {
			if w.WarningType.Present {
				w.WarningMessageContents = nil
			}
		})},
		{"no primary when there is text", "primary-and-text", writing(func(w *request) {
			w.WarningType.Present = w.WarningType.Present && w.WarningMessageContents == nil
		})},
		{"no primary when the text is ruled out", "primary-text-ruled-out", writing(func(w *request) {
			count := w.NumberOfBroadcastsRequested
			if w.WarningMessageContents != nil && (count == 0 && !w.ConcurrentWarningMessage || w.Period() == 0 && count != 1) {
				w.WarningType.Present = false
			}
		})},
		{"SIB10 always says earthquake", "primary-types", writing(func(w *request) { w.WarningType.Value &= 0x01ff })},
		{"contents cut to one page", "contents", writing(func(w *request) {
			if c := w.WarningMessageContents; len(c) > 1+page {
				w.WarningMessageContents = append([]byte{1}, c[1:1+page]...)
			}
		})},
		{"one padding octet changed", "contents", writing(func(w *request) {
			if c := w.WarningMessageContents; len(c) > page && c[len(c)-1] < page-1 {
				c[len(c)-2] ^= 1
			}
		})},
		{"an extended period means once", "extended-period-repeats", writing(func(w *request) {
			if w.ExtendedRepetitionPeriod.Present {
				w.NumberOfBroadcastsRequested = 1
			}
		})},
		{"Kill matches on the serial alone", "kill-other-warning", func(m s1ap.Message, before []pws.ID) {
			if k, ok := m.(*s1ap.KillRequest); ok && !slices.Contains(before, k.ID) {
				if i := slices.IndexFunc(before, func(id pws.ID) bool { return id.SerialNumber == k.SerialNumber }); i >= 0 {
					k.ID = before[i]
				}
			}
		}},
	} {
		assert.Contains(t, failing(t, suite, fault.change), fault.fails, fault.name)
	}
}
