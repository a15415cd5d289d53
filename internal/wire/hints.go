package wire

import (
	"fmt"
	"math/bits"
	"regexp"
)

// WrongPPID says what is wrong with the payload protocol identifier under which a PDU came, or "".
func (p *Protocol) WrongPPID(ppid uint32) string {
	const risk = "enbsim reads it all the same, but another receiver may discard it"
	switch {
	case ppid == p.PPID || p.Bearer == "":
		return ""
	case bits.ReverseBytes32(ppid) == p.PPID:
		return fmt.Sprintf("%s comes with the SCTP PPID %d, which is %d with its octets swapped, as when htonl is left out (%s); %s", p.Title, ppid, p.PPID, p.Bearer, risk)
	}
	return fmt.Sprintf("%s comes with the SCTP PPID %d, and it must be %d (%s); %s", p.Title, ppid, p.PPID, p.Bearer, risk)
}

// hints are what has lain behind a fault or a refusal with real peers.
var hints = []struct {
	// sign matches "name: cause: problem".
	sign *regexp.Regexp
	text string
}{
	{regexp.MustCompile(`Indication: .*Broadcast-\w+-Area-List at octet`),
		"a known cause is an encoder that pads each cell or eNB of a list to a whole octet, which PER does not, so that only lists of one can be read"},
	{regexp.MustCompile(`TimeToWait at octet .* is outside`),
		"a known cause is an encoder that leaves out the extension bit of Time To Wait"},
	{regexp.MustCompile(`^S1 Setup Failure: misc/unknown-PLMN`),
		"some MMEs, such as Open5GS, also give this cause for a TAC that they do not serve"},
	{regexp.MustCompile(`^S1 Setup Failure: misc/unspecified`),
		"Open5GS gives this cause when it has as many eNBs as global.max.peer allows, which is 64 unless it is set"},
	{regexp.MustCompile(`^S1 Setup Failure: transfer-syntax-error`),
		"some MMEs cannot decode the request of an eNB with two PLMNs, or with a short or long macro id"},
}

// Hints returns the known causes of a PDU's fault, and of the refusal that it holds.
func (d *Digest) Hints() (texts []string) {
	if d.Cause == "" && d.Problem == "" {
		return nil
	}
	gist := d.Name + ": " + d.Cause + ": " + d.Problem
	for _, h := range hints {
		if h.sign.MatchString(gist) {
			texts = append(texts, h.text)
		}
	}
	return texts
}
