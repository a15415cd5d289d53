package send

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

func TestRequestsToAnRNC(t *testing.T) {
	n := new(rnc.Network)
	require.NoError(t, n.Add(rnc.Area{SAI: sabp.SAI{PLMN: cells.PLMN{0, 0xf1, 0x10}, LAC: 1, SAC: 2}, Capacity: 1000}))
	r := rnc.New(n, rnc.Options{})
	var previous []byte
	for i, c := range []struct {
		Flags
		verdict Verdict
		answer  string
	}{
		{Flags{Serial: "0x10", Text: "Go", Period: "10s", Broadcasts: "0", Category: "high"}, Accepted, "completed 001-01/1/2 count 0"},
		{Flags{Load: true}, Accepted, "completed 001-01/1/2 with 928 bit/s free"},
		{Flags{Serial: "0x10", Status: true}, Accepted, "completed 001-01/1/2 count 3"},
		{Flags{Serial: "0x11", OldSerial: "0x10", WarningType: "tsunami", SecurityInfo: strings.Repeat("a5", 50)}, Accepted, "completed 001-01/1/2 count 4"},
		{Flags{Serial: "0x11", Stop: true}, Refused, "failed 001-01/1/2 (valid-cn-message-not-identified)"},
		{Flags{Reset: true}, Accepted, "completed 001-01/1/2"},
		{Flags{Raw: "00050001ff"}, Refused, "transfer-syntax-error"},
	} {
		c.MessageID, c.PLMN, c.ServiceAreas = "4370", "001-01", []string{"1/2"}
		request, err := c.SABP()
		require.NoError(t, err)
		assert.Equal(t, c.SecurityInfo != "", bytes.Contains(request.PDU, bytes.Repeat([]byte{0xa5}, 50)))
		answer := r.Receive(cells.Time(i)*10*cells.Second, request.PDU)
		d := request.Protocol.Digest(answer)
		assert.Equal(t, c.answer, d.Result(nil))
		assert.Equal(t, c.verdict, request.Judge(answer))
		assert.Nil(t, request.Complain(answer))
		if c.Raw == "" {
			complaint := request.Protocol.Digest(request.Complain(answer[:len(answer)-1]))
			assert.Equal(t, "transfer-syntax-error", complaint.Cause)
			assert.Equal(t, NoAnswer, request.Judge(previous))
		}
		previous = answer
	}
}
