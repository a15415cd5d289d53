package enb_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/s1ap"
)

func TestALenientENBSendsItsNameAsItIs(t *testing.T) {
	plmn, err := cells.ParsePLMN("001-01")
	require.NoError(t, err)
	config := cells.ENB{ID: cells.GlobalENBID{PLMN: plmn}, Name: "TOKYO_001", Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: plmn}}}}
	_, err = enb.New(config, enb.Options{})
	require.ErrorContains(t, err, "PrintableString")

	e, err := enb.New(config, enb.Options{Lenient: true})
	require.NoError(t, err)
	pdu, err := s1ap.Codec{Lenient: true}.Append(nil, e.SetupRequest())
	require.NoError(t, err)
	// IE 60, ignore, 11 octets: no extension, a length of 1 + 8, and the characters.
	assert.Contains(t, hex.EncodeToString(pdu), "003c400b"+"0400"+"544f4b594f5f303031")
	_, err = s1ap.Append(nil, e.SetupRequest())
	assert.ErrorContains(t, err, "PrintableString")
}
