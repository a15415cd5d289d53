package sbcap_test

import (
	"fmt"
	"log"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// Encode a CBC's request for one tracking area, and read the MME's response.
func Example() {
	tai, err := cells.ParseTAI("001-01/7")
	if err != nil {
		log.Fatal(err)
	}
	dcs, contents, err := cbs.Encode("Leave the coast.", "en")
	if err != nil {
		log.Fatal(err)
	}
	request, err := sbcap.Append(nil, &sbcap.WriteReplaceWarningRequest{
		Warning: sbcap.Warning{
			ID:                          pws.ID{MessageIdentifier: 4370, SerialNumber: 0x3001},
			WarningAreaList:             area.List{TAIs: []cells.TAI{tai}},
			RepetitionPeriod:            10,
			NumberOfBroadcastsRequested: 3,
			ConcurrentWarningMessage:    true,
			DataCodingScheme:            pws.Some(dcs),
			WarningMessageContents:      contents,
		},
		Delivery: sbcap.Delivery{ListOfTAIs: []cells.TAI{tai}, SendIndication: true},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("send", len(request), "octets")

	answer, err := sbcap.Decode([]byte("\x20\x00\x00\x14\x00\x00\x03\x00\x05\x00\x02\x11\x12\x00\x0b\x00\x02\x30\x01\x00\x01\x00\x01\x00"))
	if err != nil {
		log.Fatal(err)
	}
	if r := sbcap.ResponseIn(answer); r != nil {
		fmt.Println(r.ID, r.Cause)
	}
	// Output:
	// send 162 octets
	// 4370/0x3001 message-accepted
}
