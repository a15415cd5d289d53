package sabp

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// Limits of a Write-Replace.
const (
	MaxRepetitionPeriod pws.Seconds = 4096
	// CB Data is a count of pages, then each page's 82 octets and its length (TS 23.041 9.4.2.2.5).
	PageSize   = 83
	MaxPages   = 15
	MaxContent = 1 + MaxPages*PageSize
)

var (
	ieContent           = ap.NewIE(0, "Broadcast-Message-Content", content)
	ieCategory          = ap.NewIE(1, "Category", ap.Enumerated[Category](4, 4))
	ieCause             = ap.NewIE(2, "Cause", cause)
	ieDiagnostics       = ap.NewIE(3, "Criticality-Diagnostics", ie.CriticalityDiagnostics(diagnostic, 4))
	ieDataCodingScheme  = ap.NewIE(4, "Data-Coding-Scheme", ie.DataCodingScheme)
	ieFailures          = ap.NewIE(5, "Failure-List", ap.List(failedArea, MaxAreas, saiBits))
	ieMessageIdentifier = ap.NewIE(6, "Message-Identifier", ie.MessageIdentifier)
	ieNewSerialNumber   = ap.NewIE(7, "New-Serial-Number", ie.SerialNumber)
	ieCounts            = ap.NewIE(8, "Number-of-Broadcasts-Completed-List", ap.List(count, MaxAreas, saiBits))
	ieBroadcasts        = ap.NewIE(9, "Number-of-Broadcasts-Requested", ie.NumberOfBroadcasts)
	ieOldSerialNumber   = ap.NewIE(10, "Old-Serial-Number", ie.SerialNumber)
	ieLoadings          = ap.NewIE(11, "Radio-Resource-Loading-List", ap.List(loading, MaxAreas, saiBits))
	ieRecovery          = ap.NewIE(12, "Recovery-Indication", ap.Integer[Recovery](0, 1))
	iePeriod            = ap.NewIE(13, "Repetition-Period", ap.Integer[pws.Seconds](1, int64(MaxRepetitionPeriod)))
	ieSerialNumber      = ap.NewIE(14, "Serial-Number", ie.SerialNumber)
	ieServiceAreas      = ap.NewIE(15, "Service-Areas-List", ap.List(sai, MaxAreas, saiBits))
	iePaging            = ap.NewIE(18, "Paging-ETWS-Indicator", indicator)
	ieWarningType       = ap.NewIE(19, "Warning-Type", ie.WarningType)
	ieSecurityInfo      = ap.NewIE(20, "WarningSecurityInfo", ie.SecurityInfo)
	ieNotValid          = ap.NewIE(21, "Broadcast-Message-Content-Validity-Indicator", indicator)
)

// Category is the priority of a message (9.2.7).
type Category uint8

// The categories, in ASN.1 order. CategoryDefault shall not be used.
const (
	CategoryHigh Category = iota
	CategoryBackground
	CategoryNormal
	CategoryDefault
)

func (c Category) String() string { return ap.Name(c, "high", "background", "normal", "default") }

// Recovery says whether a restarted area kept its messages (9.2.16).
type Recovery uint8

// The values of Recovery Indication.
const (
	DataLost Recovery = iota
	DataAvailable
)

func (r Recovery) String() string { return ap.Name(r, "data-lost", "data-available") }

// Content is the Broadcast Message Content, a bit string (9.2.2).
type Content struct {
	Octets []byte
	// Unused counts the low bits of the last octet that are not part of it. 9.2.2 allows none.
	Unused uint8
}

var content = ap.Type[Content]{
	Read: func(r *ap.Reader, field string) Content {
		n := r.Count(field, 1, 8*MaxContent, 1)
		return Content{r.Raw(field, (n+7)/8), uint8(-n & 7)}
	},
	Write: func(w *per.Writer, field string, c Content) {
		if len(c.Octets) < 1 || len(c.Octets) > MaxContent || c.Unused > 7 {
			w.Failf(field, "a size of %d octets less %d bits is outside 1..%d octets", len(c.Octets), c.Unused, MaxContent)
		}
		w.Count(field, 8*len(c.Octets)-int(c.Unused), 1, 8*MaxContent)
		w.Raw(c.Octets)
	},
	Show: func(field string, c Content) ap.Node {
		if c.Unused > 0 {
			return ap.Leaf(field, fmt.Sprintf("%x (%d bits)", c.Octets, 8*len(c.Octets)-int(c.Unused)))
		}
		return ap.Leaf(field, fmt.Sprintf("%x", c.Octets))
	},
}

var onlyValue = ap.Enumerated[uint8](1, 1)

// indicator is an extensible enumeration with one value.
var indicator = ap.Type[bool]{
	Read:  func(r *ap.Reader, field string) bool { return onlyValue.Read(r, field) == 0 },
	Write: func(w *per.Writer, field string, _ bool) { onlyValue.Write(w, field, 0) },
	Show:  ap.Leaf[bool],
}
