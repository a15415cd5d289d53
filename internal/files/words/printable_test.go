package words

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPrintable(t *testing.T) {
	for in, want := range map[string]string{
		"津波\u3000\"é\" \\ \u200d\ufffd": "津波\u3000\"é\" \\ \u200d\ufffd",
		"a\n\t\x1b[2J\x7f":              `a\n\t\x1b[2J\x7f`,
		"\u009b\u202e\u2066\u2028é\xff": `\u009b\u202e\u2066\u2028é\xff`,
	} {
		assert.Equal(t, want, Printable(in))
	}
}
