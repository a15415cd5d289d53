package testtool

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// spy records a verdict in place of acting on it.
type spy struct {
	testing.TB
	verdict string
}

func (s *spy) Skipf(string, ...any)  { s.verdict = "skip" }
func (s *spy) Fatalf(string, ...any) { s.verdict = "fail" }
func (s *spy) Errorf(string, ...any) { s.verdict = "fail" }

func TestNeed(t *testing.T) {
	for value, want := range map[string]string{"": "skip", "1": "fail"} {
		t.Setenv(requireTools, value)
		s := &spy{TB: t}
		Need(s, "enbsim-no-such-program")
		assert.Equal(t, want, s.verdict)
	}
}

func TestCleanFindsAMalformedPacket(t *testing.T) {
	Need(t, "tshark")
	const fileHeader = "d4c3b2a1 02000400 00000000 00000000 ffff0000 fc000000"
	const cutS1AP = "00000000 00000000 10000000 10000000 000c0004 73316170 00000000 0024001b"
	path := filepath.Join(t.TempDir(), "cut.pcap")
	require.NoError(t, os.WriteFile(path, Hex(t, fileHeader+cutS1AP), 0o600))
	s := &spy{TB: t}
	Clean(s, path)
	assert.Equal(t, "fail", s.verdict)
	assert.Equal(t, [][]string{{"1", "36"}}, Tshark(t, path, "s1ap", "frame.number", "s1ap.procedureCode"))
}
