package send_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/send"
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
		"every kind of cell": {send.Flags{ENB: "9/long_macro", Cells: []string{"9/127", "3/short_macro/1023", "001-01/3/long_macro/1", "77/home", "0xfffffff", "3/macro/2"}}, 15,
			&sbcap.WriteReplaceWarningRequest{GlobalENBID: pws.Some(cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: cells.LongMacro, Value: 9}}),
				Warning: sbcap.Warning{ID: id, NumberOfBroadcastsRequested: 1, WarningAreaList: area.List{Cells: []cells.ECGI{{PLMN: plmn, Cell: 0x4ff},
					{PLMN: plmn, Cell: 0xfff}, {PLMN: plmn, Cell: 0x181}, {PLMN: plmn, Cell: 77}, {PLMN: plmn, Cell: 0xfffffff}, {PLMN: plmn, Cell: 0x302}}}}}},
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

func TestBadFlagsAreNamed(t *testing.T) {
	for want, f := range map[string]send.Flags{
		`--cells: "3/long_macro/128" is not a cell`:  {Cells: []string{"3/long_macro/128"}},
		`--cells: "77/home/1" is not a cell`:         {Cells: []string{"77/home/1"}},
		`--cells: "0x10000000" is not a cell`:        {Cells: []string{"0x10000000"}},
		`--cells: "411" is not a cell`:               {Cells: []string{"411"}},
		"--security-info: it has 1 octet, and needs": {SecurityInfo: "00"},
		`--circle: "1,2,NaN" is not a circle`:        {Circles: []string{"1,2,NaN"}},
		`--polygon: "3" is not a point`:              {Polygons: []string{"1,2 3 4,5"}},
		"--circle or --polygon: ":                    {Circles: []string{"91,0,1"}},
		"--max-wait: it goes with":                   {MaxWait: "5"},
	} {
		f.MessageID, f.Serial, f.PLMN = "4370", "1", "001-01"
		_, err := f.SBcAP(0, false)
		assert.ErrorContains(t, err, want)
	}
}
