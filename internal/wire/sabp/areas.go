package sabp

import (
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// MaxAreas is maxnoofSAI.
const MaxAreas = 65535

type (
	// LAC is a location area code.
	LAC uint16
	// SAC is a service area code.
	SAC uint16
)

// Valid reports whether 9.2.11 allows the code.
func (l LAC) Valid() bool { return l != 0 && l != 0xfffe }

// SAI identifies a service area, which for broadcast is one cell (9.2.11).
type SAI struct {
	PLMN cells.PLMN
	LAC  LAC
	SAC  SAC
}

// ParseSAI reads "MCC-MNC/LAC/SAC", or "LAC/SAC" in the home PLMN.
func ParseSAI(s string, home cells.PLMN) (SAI, error) {
	bad := fmt.Errorf("%q is not a service area; write the LAC, a slash and the SAC, each up to 65535, as in 1/2 or 001-01/1/2", s)
	parts := strings.Split(s, "/")
	if len(parts) == 3 {
		var err error
		if home, err = cells.ParsePLMN(parts[0]); err != nil {
			return SAI{}, bad
		}
		parts = parts[1:]
	}
	lac, lacOK := cells.ParseNumber(parts[0])
	sac, sacOK := cells.ParseNumber(parts[len(parts)-1])
	if len(parts) != 2 || !lacOK || !sacOK || max(lac, sac) > 0xffff {
		return SAI{}, bad
	}
	return SAI{home, LAC(lac), SAC(sac)}, nil
}

func (s SAI) String() string { return fmt.Sprintf("%s/%d/%d", s.PLMN, s.LAC, s.SAC) }

// Label names the area as scenarios do: without its PLMN if that is home.
func (s SAI) Label(home cells.PLMN) string {
	if s.PLMN == home {
		return fmt.Sprintf("%d/%d", s.LAC, s.SAC)
	}
	return s.String()
}

const saiBits = 56

var sai = ap.Type[SAI]{
	Read: func(r *ap.Reader, field string) SAI {
		plmn, codes := ie.PLMN.Read(r, field), r.Bits(field, 32)
		return SAI{plmn, LAC(codes >> 16), SAC(codes)}
	},
	Write: func(w *per.Writer, field string, s SAI) {
		ie.PLMN.Write(w, field, s.PLMN)
		w.Bits(uint64(s.LAC)<<16|uint64(s.SAC), 32)
	},
	Show: ap.Leaf[SAI],
}

// FailedArea is an entry of the Failure List (9.2.12).
type FailedArea struct {
	SAI   SAI
	Cause Cause
}

var failedArea = ap.Sequence(ap.Type[FailedArea]{
	Read: func(r *ap.Reader, field string) FailedArea {
		return FailedArea{sai.Read(r, field), cause.Read(r, "cause")}
	},
	Write: func(w *per.Writer, field string, f FailedArea) {
		sai.Write(w, field, f.SAI)
		cause.Write(w, "cause", f.Cause)
	},
	Show: func(_ string, f FailedArea) ap.Node { return ap.Leaf(f.SAI.String(), f.Cause) },
})

// CountInfo says that a count is not the true one.
type CountInfo uint8

// The values of Number of Broadcasts Compl Info.
const (
	CountOverflow CountInfo = iota
	CountUnknown
)

func (i CountInfo) String() string { return ap.Name(i, "overflow", "unknown") }

// Count is an entry of the Number of Broadcasts Completed List (9.2.10).
type Count struct {
	SAI        SAI
	Broadcasts uint16
	Info       pws.Optional[CountInfo]
}

// Value returns the number, and the info if there is any: "3", "0 (unknown)".
func (c Count) Value() string {
	if c.Info.Present {
		return fmt.Sprintf("%d (%s)", c.Broadcasts, c.Info.Value)
	}
	return fmt.Sprint(c.Broadcasts)
}

var countInfo = ap.Enumerated[CountInfo](2, 2)

var count = ap.Type[Count]{
	Read: func(r *ap.Reader, field string) Count {
		hasInfo, tail := readPreamble(r, field)
		c := Count{SAI: sai.Read(r, field), Broadcasts: ie.NumberOfBroadcasts.Read(r, field)}
		if hasInfo {
			c.Info = pws.Some(countInfo.Read(r, field))
		}
		r.Tail(field, tail)
		return c
	},
	Write: func(w *per.Writer, field string, c Count) {
		writePreamble(w, c.Info.Present, false)
		sai.Write(w, field, c.SAI)
		ie.NumberOfBroadcasts.Write(w, field, c.Broadcasts)
		if c.Info.Present {
			countInfo.Write(w, field, c.Info.Value)
		}
	},
	Show: func(_ string, c Count) ap.Node { return ap.Leaf(c.SAI.String(), c.Value()) },
}

// readPreamble reads the start of an extensible sequence that has one optional field before iE-Extensions.
func readPreamble(r *ap.Reader, field string) (optional bool, tail ap.Preamble) {
	flags := r.Bits(field, 3)
	return flags&2 != 0, ap.Preamble(flags>>2<<1 | flags&1)
}

func writePreamble(w *per.Writer, optional, extensions bool) {
	w.Bool(false)
	w.Bool(optional)
	w.Bool(extensions)
}

// Bandwidth is in bits a second.
type Bandwidth uint32

// MaxBandwidth is the most that Available Bandwidth can say (9.2.18).
const MaxBandwidth Bandwidth = 20480

func (b Bandwidth) String() string { return fmt.Sprintf("%d bit/s", uint32(b)) }

// Loading is an entry of the Radio Resource Loading List (9.2.13).
type Loading struct {
	SAI       SAI
	Available Bandwidth
}

var bandwidth = ap.Integer[Bandwidth](0, int64(MaxBandwidth))

var loading = ap.Sequence(ap.Type[Loading]{
	Read: func(r *ap.Reader, field string) Loading {
		return Loading{sai.Read(r, field), bandwidth.Read(r, "available-bandwidth")}
	},
	Write: func(w *per.Writer, field string, l Loading) {
		sai.Write(w, field, l.SAI)
		bandwidth.Write(w, "available-bandwidth", l.Available)
	},
	Show: func(_ string, l Loading) ap.Node { return ap.Leaf(l.SAI.String(), l.Available) },
})
