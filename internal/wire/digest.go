package wire

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Role says what the cells of a message are.
type Role uint8

// The roles.
const (
	NoCells Role = iota
	Completed
	Cancelled
	Failed
	Restarted
)

func (r Role) String() string {
	return [...]string{"", "completed", "cancelled", "failed", "restarted"}[r]
}

// Digest is the gist of a PDU.
type Digest struct {
	Name string
	// Problem is why a strict receiver of the latest release would not act on it, or "".
	Problem string
	Warning pws.Optional[pws.ID]
	// Area is, for a request, where it applies, in a few words.
	Area string
	List area.List // of a request to a base station
	// Through, which has TAIs, ENB and RANNode are how a CBC's Write picks the nodes; with none it goes to all.
	Through area.List
	ENB     pws.Optional[cells.GlobalENBID]
	RANNode pws.Optional[cells.GlobalRANNodeID]
	// Advice is what the sender of a sound request has probably overlooked, or "".
	Advice string

	Role  Role
	Cells []area.CGIResult // in their order on the wire
	Areas []string         // the TAIs and EAIs that it lists, in order
	// unknownAreas says that Areas are those that an MME does not serve.
	unknownAreas bool

	// ServiceAreas is what an SABP answer or indication says of each area, failures first.
	ServiceAreas []ServiceArea
	Recovery     pws.Optional[sabp.Recovery]

	// Starts says that it asks for a warning to start. Write is then what an eNB or a gNB
	// would be asked, in S1AP's form but with an area list of any kind, unless it is for another node.
	Starts bool
	Write  *s1ap.WriteReplaceWarningRequest
	// Accepted says that the message is a response that only accepts: the results follow in indications.
	Accepted bool

	Cause       string // without its group; "" if there is none
	Diagnostics []ap.IEDiagnostic
}

func begin(report *ap.Report, name func(ap.MessageType) string) Digest {
	d := Digest{Name: "undecodable bytes"}
	if report.HasHeader {
		d.Name = name(report.Header.MessageType)
	}
	if err := report.Err(); err != nil {
		d.Problem = err.Error()
	}
	return d
}

func (d *Digest) results(role Role, r area.Results) {
	d.Role = role
	for c := range r.All {
		d.Cells = append(d.Cells, area.CGIResult{CGI: c.ECGI.CGI(), Broadcasts: c.Broadcasts})
	}
	for _, t := range r.TAIs {
		d.Areas = append(d.Areas, t.TAI.String())
	}
	for _, e := range r.EAIs {
		d.Areas = append(d.Areas, e.EAI.String())
	}
}

func (d *Digest) results5GS(role Role, r area.Results5GS) {
	d.Role, d.Cells = role, slices.AppendSeq(d.Cells, r.All)
	for _, t := range r.TAIs {
		d.Areas = append(d.Areas, t.TAI.String())
	}
	for _, e := range r.EAIs {
		d.Areas = append(d.Areas, e.EAI.String())
	}
}

func (d *Digest) indicated(role Role, ids []cells.CGI, tais []string, eais []cells.EAI) {
	d.Role, d.Areas = role, append(tais, words.Strings(eais)...)
	for _, id := range ids {
		d.Cells = append(d.Cells, area.CGIResult{CGI: id})
	}
}

func cgis[T interface{ CGI() cells.CGI }](ids []T) (list []cells.CGI) {
	for _, id := range ids {
		list = append(list, id.CGI())
	}
	return list
}

// request notes a request to a base station, which may be for all its warnings.
func (d *Digest) request(id pws.ID, l area.List, all bool) {
	if d.Warning, d.Area, d.List = pws.Some(id), describeArea(l), l; all {
		d.Area = "all warnings in " + d.Area
	}
}

func (d *Digest) cause(c fmt.Stringer) { d.Cause = strings.TrimPrefix(c.String(), "protocol/") }

func (d *Digest) diagnostics(c *ap.CriticalityDiagnostics) {
	if c != nil {
		d.Diagnostics = c.IEs
	}
}

func describeArea(l area.List) string {
	switch {
	case len(l.Cells) > 0:
		return "cell " + words.Brief(l.Cells, 2)
	case len(l.TAIs) > 0:
		return "TAI " + words.Brief(l.TAIs, 2)
	case len(l.NRCells) > 0:
		return "NR cell " + words.Brief(l.NRCells, 2)
	case len(l.TAIs5GS) > 0:
		return "5GS TAI " + words.Brief(l.TAIs5GS, 2)
	case len(l.EAIs) > 0:
		return "EAI " + words.Brief(l.EAIs, 3)
	}
	return "every cell"
}

// Title returns the message's name, and its warning and area if it has them.
func (d *Digest) Title() string {
	title := d.Name
	if d.Warning.Present {
		title += " " + d.Warning.Value.String()
	}
	if d.Area != "" {
		title += " for " + d.Area
	}
	return title
}

// Label names a cell as the network's scenarios do. The network may be nil.
func Label(n *cells.Network, id cells.CGI) string {
	if n != nil {
		if ref, ok := n.FindCGI(id); ok {
			return n.Label(ref)
		}
	}
	return id.String()
}

// Result returns what an answer says, in a line; "" for a request. The network, which may be nil, names the cells.
func (d *Digest) Result(n *cells.Network) string {
	var parts, labels []string
	if d.Cause != "" {
		parts = append(parts, d.Cause)
	}
	if d.Recovery.Present {
		parts = append(parts, d.Recovery.Value.String())
	}
	for _, c := range d.Cells {
		if labels = append(labels, Label(n, c.CGI)); d.Role == Cancelled {
			labels[len(labels)-1] += fmt.Sprintf(" after %d", c.Broadcasts)
		}
	}
	if d.Role != NoCells && len(labels) == 0 {
		parts = append(parts, "no cells listed")
	} else if d.Role != NoCells {
		parts = append(parts, d.Role.String()+" "+words.Brief(labels, 8))
	}
	if len(d.Areas) > 0 && d.unknownAreas {
		parts = append(parts, "unknown tracking areas "+words.Brief(d.Areas, 4))
	} else if len(d.Areas) > 0 {
		parts = append(parts, "areas "+words.Brief(d.Areas, 4))
	}
	parts = append(parts, describeServiceAreas(d.ServiceAreas)...)
	for _, ie := range d.Diagnostics[:min(len(d.Diagnostics), 4)] {
		parts = append(parts, fmt.Sprintf("IE %d %s", ie.ID, ie.TypeOfError))
	}
	return strings.Join(parts, "; ")
}
