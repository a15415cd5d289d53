package ngap_test

import (
	"fmt"
	"log"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
)

// Encode an AMF's request for one tracking area, and read a gNB's response.
func Example() {
	tai, err := cells.ParseTAI5GS("001-01/0x010203")
	if err != nil {
		log.Fatal(err)
	}
	dcs, contents, err := cbs.Encode("Leave the coast.", "en")
	if err != nil {
		log.Fatal(err)
	}
	request, err := ngap.Append(nil, &ngap.WriteReplaceWarningRequest{
		ID:                       pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001},
		WarningAreaList:          area.List{TAIs5GS: []cells.TAI5GS{tai}},
		RepetitionPeriod:         60,
		ConcurrentWarningMessage: true,
		DataCodingScheme:         pws.Some(dcs),
		WarningMessageContents:   contents,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("send", len(request), "octets")

	answer, err := ngap.Decode([]byte("\x20\x33\x00\x28\x00\x00\x03\x00\x23\x00\x02\x11\x12\x00\x5f\x00\x02\x40\x01\x00\x0d\x40\x15" +
		"\x80\x00\x00\x00\x00\xf1\x10\x01\x02\x03\x00\x00\x00\x00\xf1\x10\x00\x06\x6c\x00\x20"))
	if err != nil {
		log.Fatal(err)
	}
	if r, ok := answer.(*ngap.WriteReplaceWarningResponse); ok {
		for cell := range r.BroadcastCompletedAreaList.All {
			fmt.Println(r.ID, "is on the air in", cell.CGI)
		}
	}
	// Output:
	// send 146 octets
	// 4370/0x4001 is on the air in 001-01/0x00066c002
}
