package enbsimtest_test

import (
	"fmt"
	"testing"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/enbsimtest"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// Run a scenario, and look at what its own expectations do not ask.
func ExampleRun() {
	t := new(testing.T) // your test's

	r := enbsimtest.Run(t, "testdata/tsunami.yaml")
	for _, a := range r.Answers {
		fmt.Println(a.From, "answers with a", a.Name)
	}
	fmt.Println(r.Frames[0].Cell, "begins with", r.Frames[0].Kind, "at", r.Frames[0].At)
	for _, a := range r.Alerts {
		if a.Handset == "mine" && a.Text != "" {
			fmt.Println("after", a.Delay, "my handset shows:", a.Text)
		}
	}
	// Output:
	// eNB 411 answers with a Write-Replace Warning Response
	// 411/1 begins with SIB1 at 5ms
	// after 1.32s my handset shows: Go to high ground.
}

// Test a CBC: give it mme.URL or a link, have it send a warning, and wait for the handsets.
func ExampleStartMME() {
	t := new(testing.T) // your test's

	mme := enbsimtest.StartMME(t, "testdata/network.yaml", enbsimtest.Options{Speed: 20})

	// These lines stand for the CBC.
	dcs, contents, err := cbs.Encode("Go to high ground.", "en")
	if err != nil {
		t.Fatal(err)
	}
	pdu, err := sbcap.Append(nil, &sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{
		ID:                          pws.ID{MessageIdentifier: 4353, SerialNumber: 0x3000},
		NumberOfBroadcastsRequested: 1,
		DataCodingScheme:            pws.Some(dcs),
		WarningMessageContents:      contents,
	}})
	if err != nil {
		t.Fatal(err)
	}
	if err := mme.Dial().Write(pdu); err != nil {
		t.Fatal(err)
	}

	r := mme.Wait(func(r *enbsimtest.Result) bool { return len(r.Alerts) > 0 })
	if got := r.Alerts[0].Text; got != "Go to high ground." {
		t.Errorf("handsets show %q", got)
	}
}
