package enb_test

import (
	"fmt"
	"log"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// Send a warning to an eNB of one cell, watch the air, and stop it.
func Example() {
	id := cells.GlobalENBID{PLMN: cells.PLMN{0x00, 0xf1, 0x10}, ENB: cells.ENBID{Value: 411}}
	e, err := enb.New(cells.ENB{ID: id, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: id.PLMN, Cell: id.ENB.Cell(1)}, TAC: 7}}}, enb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	e.Cell(0).Watch(func(f scheduler.Frame) {
		if f.Kind == scheduler.SIB12 {
			fmt.Println(f.At, f.Kind, "of", f.Warning, "in", len(f.PDU), "octets")
		}
	})
	send := func(at cells.Time, m s1ap.Message) s1ap.Message {
		pdu, err := s1ap.Append(nil, m)
		if err != nil {
			log.Fatal(err)
		}
		answer, err := s1ap.Decode(e.Receive(at, pdu))
		if err != nil {
			log.Fatal(err)
		}
		return answer
	}

	dcs, contents, err := cbs.Encode("Leave the coast.", "en")
	if err != nil {
		log.Fatal(err)
	}
	warning := pws.ID{MessageIdentifier: 4370, SerialNumber: 0x3000}
	send(0, &s1ap.WriteReplaceWarningRequest{ID: warning, RepetitionPeriod: 10, ConcurrentWarningMessage: true,
		DataCodingScheme: pws.Some(dcs), WarningMessageContents: contents})
	answer := send(15*cells.Second, &s1ap.KillRequest{ID: warning}).(*s1ap.KillResponse)
	for c := range answer.BroadcastCancelledAreaList.All {
		fmt.Println(c.ECGI, "stopped after", c.Broadcasts)
	}
	// Output:
	// 1.3s SIB12 of 4370/0x3000 in 96 octets
	// 11.38s SIB12 of 4370/0x3000 in 96 octets
	// 001-01/411/1 stopped after 2
}

// Find out why a request put nothing on the air.
func ExampleDecision() {
	id := cells.GlobalENBID{PLMN: cells.PLMN{0x00, 0xf1, 0x10}, ENB: cells.ENBID{Value: 411}}
	config := cells.ENB{ID: id, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: id.PLMN, Cell: id.ENB.Cell(1)}}}}
	e, err := enb.New(config, enb.Options{OnDecision: func(d enb.Decision) {
		if d.Reason.Attention() {
			fmt.Printf("%s (%s)\n", d.Text, d.Clause)
		}
	}})
	if err != nil {
		log.Fatal(err)
	}
	pdu, err := s1ap.Append(nil, &s1ap.WriteReplaceWarningRequest{NumberOfBroadcastsRequested: 1, WarningMessageContents: []byte{1, 2, 3}})
	if err != nil {
		log.Fatal(err)
	}
	e.Receive(0, pdu)
	// Output:
	// no text goes out: the request has Warning Message Contents but no Data Coding Scheme (TS 36.413 8.12.1.2)
	// left out: the request has no Warning Type and no text to send, so it changes nothing (enbsim rule 2)
}

// A gNB is made and driven as an eNB is. It speaks NGAP.
func Example_gNB() {
	id := cells.GlobalGNBID{PLMN: cells.PLMN{0x00, 0xf1, 0x10}, GNB: cells.GNBID{Value: 411, Bits: 22}}
	cell := cells.NewNRCell(cells.NRCGI{PLMN: id.PLMN, Cell: id.GNB.Cell(1)}, 0x010203)
	g, err := enb.New(cells.NewGNB(id, cell), enb.Options{OnDecision: func(d enb.Decision) {
		fmt.Printf("%s (%s)\n", d.Text, d.Clause)
	}})
	if err != nil {
		log.Fatal(err)
	}
	pdu, err := ngap.Append(nil, &ngap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: 4352, SerialNumber: 0x3000},
		NumberOfBroadcastsRequested: 1, WarningType: pws.Some[pws.WarningType](0x0180)})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := ngap.Decode(g.Receive(0, pdu))
	if err != nil {
		log.Fatal(err)
	}
	for c := range answer.(*ngap.WriteReplaceWarningResponse).BroadcastCompletedAreaList.All {
		fmt.Println(c.CGI, "has it")
	}
	// Output:
	// matches: a request with no Warning Area List names every cell (TS 38.413 8.9.1.2)
	// starts SIB6 alone (TS 38.413 8.9.1.2)
	// 001-01/0x00066c001 has it
}
