package sabp_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

func TestWiresharkReadsEveryMessage(t *testing.T) {
	var b bytes.Buffer
	var names, results []string
	w := pcapwrite.NewWriter(&b, time.Unix(0, 0))
	for _, m := range sabp.Vectors() {
		if request, ok := m.(*sabp.WriteReplace); ok && request.ContentNotValid {
			whole := *request // Wireshark reads the content as CB Data whatever the indicator says
			whole.Content = sabp.Vectors()[0].(*sabp.WriteReplace).Content
			m = &whole
		}
		pdu, err := sabp.Append(nil, m)
		require.NoError(t, err)
		w.Message(trace.Message{Protocol: wire.SABP, To: trace.Node{Role: trace.RNC}, PDU: pdu})
		d := wire.SABP.Digest(pdu)
		names, results = append(names, fmt.Sprint(m.Type().Procedure)), append(results, d.Title()+": "+d.Result(nil))
	}
	first := sabp.Vectors()[0].(*sabp.WriteReplace)
	w.BMC(0, 0, sabp.CBSMessage{ID: first.ID, DataCodingScheme: first.DataCodingScheme, Data: first.Content.Octets}.Append(nil))
	require.NoError(t, w.Err())
	assert.Contains(t, results, "Load Query Failure: failed 001-01/4660/65244 (message-reference-already-used); completed 001-01/1/2 with 20480 bit/s free")
	assert.Contains(t, results, "Kill 4370/0x4001 for service area 001-01/1/2, 001-01/4660/65244: ")

	file := filepath.Join(t.TempDir(), "sabp.pcapng")
	require.NoError(t, os.WriteFile(file, b.Bytes(), 0o600))
	testtool.Clean(t, file)
	rows := testtool.Tshark(t, file, "sabp", "sabp.procedureCode", "sabp.Repetition_Period", "sabp.number_of_broadcasts_completed", "sabp.available_bandwidth")
	require.Len(t, rows, len(names))
	for i, row := range rows {
		assert.Equal(t, names[i], strings.Split(row[0], ",")[0])
	}
	assert.Equal(t, []string{"4096", "65535,0,3", "20480"}, []string{rows[1][1], rows[2][2], rows[8][3]})
	assert.Equal(t, [][]string{{"4370"}}, testtool.Tshark(t, file, `bmc && gsm_cbs.message_content matches "^TEST"`, "gsm_cbs.message-identifier"))
}
