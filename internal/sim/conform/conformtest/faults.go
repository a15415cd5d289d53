// Package conformtest has the faults that the conformance suite must find, however it reaches an eNB.
package conformtest

import (
	"slices"
	"testing"

	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/stretchr/testify/assert"
)

type request = s1ap.WriteReplaceWarningRequest

// Fault makes a sound eNB act as a faulty one, by changing each request on its way.
type Fault struct {
	// Name says what is wrong, and Fails is the scenario that must show it.
	Name, Fails string
	change      func(m s1ap.Message, before []pws.ID)
}

// On returns what changes the requests to one eNB. It leaves a PDU with an oddity that encoding would lose.
func (f Fault) On(t testing.TB) func(pdu []byte) []byte {
	var before []pws.ID
	return func(pdu []byte) []byte {
		m, err := s1ap.Decode(slices.Clone(pdu))
		if err != nil {
			return pdu
		}
		if sound, err := s1ap.Append(nil, m); err != nil || !slices.Equal(sound, pdu) {
			return pdu
		}
		if f.change != nil {
			f.change(m, before)
		}
		if w, ok := m.(*request); ok {
			before = append(before, w.ID)
		}
		changed, err := s1ap.Append(nil, m)
		assert.NoError(t, err)
		return changed
	}
}

// Faults returns them all. The zero Fault changes nothing.
func Faults() []Fault {
	writing := func(change func(*request)) func(s1ap.Message, []pws.ID) {
		return func(m s1ap.Message, _ []pws.ID) {
			if w, ok := m.(*request); ok {
				change(w)
			}
		}
	}
	const page = 83
	return []Fault{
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
	}
}
