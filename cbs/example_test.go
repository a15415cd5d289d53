package cbs_test

import (
	"fmt"
	"log"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
)

// Write a text as the CB Data of a request, and read it back.
func Example() {
	dcs, contents, err := cbs.Encode("津波警報。高台へ避難してください。", "ja")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("scheme %#02x, %d octets\n", dcs, len(contents))

	text, err := cbs.Decode(dcs, contents)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(text.Alphabet, text.Language, text.Text)
	// Output:
	// scheme 0x11, 84 octets
	// UCS-2 ja 津波警報。高台へ避難してください。
}

// Name a warning, and take its serial number apart.
func ExampleSerial() {
	id, err := cbs.ParseMessageIdentifier("tsunami")
	if err != nil {
		log.Fatal(err)
	}
	serial, err := cbs.Serial(cbs.ScopePLMN, 3, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(id, cbs.MessageIdentifierName(id), serial)
	fmt.Println(cbs.SplitSerial(serial))
	// Output:
	// 4353 tsunami 0x4031
	// plmn 3 1
}

// Fence a warning, and ask whether a handset is inside.
func ExampleEncodeCoordinates() {
	octets, err := cbs.EncodeCoordinates(cbs.Area{Circles: []cbs.Circle{{Centre: cells.Position{Lat: 35.68, Lon: 139.77}, RadiusKm: 5}}})
	if err != nil {
		log.Fatal(err)
	}
	fence, err := cbs.DecodeCoordinates(octets)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(octets), fence.Contains(cells.Position{Lat: 35.7, Lon: 139.8}), fence.Contains(cells.Position{Lat: 35.8, Lon: 139.8}))
	// Output: 10 true false
}
