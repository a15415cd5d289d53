package s1ap_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/s1ap"
)

func TestNilMessages(t *testing.T) {
	for _, m := range []s1ap.Message{nil, (*s1ap.KillRequest)(nil)} {
		out, err := s1ap.Append([]byte{7}, m)
		assert.EqualError(t, err, "the message is nil")
		assert.Equal(t, []byte{7}, out)
		assert.Zero(t, s1ap.Show(m))
		assert.Empty(t, s1ap.Specs(m))
	}
	assert.Equal(t, new(s1ap.ResetAcknowledge), new(s1ap.Reset).Acknowledge(nil))
}

// The aliases bring the fields and methods of internal types with them, and outsiders must be able to name those too.
func TestAliasesLeadOnlyToAliases(t *testing.T) {
	aliases := reflect.TypeFor[func(s1ap.MessageType, s1ap.ProcedureCode, s1ap.Kind, s1ap.Criticality, s1ap.ProtocolIEID, s1ap.RawIE,
		s1ap.CriticalityDiagnostics, s1ap.IEDiagnostic, s1ap.TypeOfError, s1ap.Place, s1ap.Level, s1ap.Release, s1ap.Report,
		s1ap.Header, s1ap.Fault, s1ap.Action, s1ap.Node, s1ap.Spec)]()
	named, seen := map[reflect.Type]bool{}, map[reflect.Type]bool{}
	for alias := range aliases.Ins() {
		named[alias] = true
	}
	var walk func(reflect.Type)
	walk = func(of reflect.Type) {
		if seen[of] {
			return
		}
		seen[of] = true
		assert.True(t, named[of] || !strings.Contains(of.PkgPath(), "/internal/"), "%s has no alias", of)
		switch of.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array:
			walk(of.Elem())
		case reflect.Func:
			for in := range of.Ins() {
				walk(in)
			}
			for out := range of.Outs() {
				walk(out)
			}
		case reflect.Struct:
			for f := range of.Fields() {
				if f.IsExported() {
					walk(f.Type)
				}
			}
		}
		if named[of] {
			for m := range reflect.PointerTo(of).Methods() {
				walk(m.Type)
			}
		}
	}
	walk(aliases)
}
