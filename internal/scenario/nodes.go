package scenario

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/terms"
)

// nodeKeys are what every kind of node has.
type nodeKeys struct {
	Name form.Field[string]     `key:"name" doc:"the name that it gives in S1 Setup or NG Setup"`
	PLMN form.Field[cells.PLMN] `key:"plmn" doc:"its PLMN, if not the network's"`
}

// siteKeys are what every kind of cell has.
type siteKeys struct {
	EAIs     form.List[cells.EAI]  `key:"eais" doc:"the emergency areas that it is in, up to 256"`
	PLMNs    form.List[cells.PLMN] `key:"plmns" doc:"the PLMNs that it broadcasts beside its node's, up to 6 in all, or 12 for NR"`
	Position form.List[number]     `key:"position" doc:"[latitude, longitude] in degrees"`
}

type enbKeys struct {
	ID   form.Field[uint32]        `key:"id,required" max:"268435455" doc:"the eNB id, as in 411"`
	Kind form.Field[cells.ENBKind] `key:"kind" doc:"macro (the default), home, short_macro or long_macro"`
	nodeKeys
	Radio form.Field[radioKeys] `key:"radio" doc:"settings that differ from the network's"`
	Cells form.List[cellKeys]   `key:"cells,required" doc:"its cells, as in [{id: 1, tac: 7}]"`
}

type cellKeys struct {
	ID  form.Field[uint32]    `key:"id,required" max:"1023" doc:"the cell's id within its eNB; 0 for a home eNB"`
	TAC form.Field[cells.TAC] `key:"tac,required" max:"65535" doc:"its tracking area code"`
	siteKeys
	Radio form.Field[radioKeys] `key:"radio" doc:"settings that differ from its eNB's"`
}

type gnbKeys struct {
	ID     form.Field[uint32] `key:"id,required" max:"4294967295" doc:"the gNB id, as in 411"`
	IDBits form.Field[uint8]  `key:"id_bits" min:"22" max:"32" doc:"the id's length, which leaves the rest of 36 bits to its cells; default 22"`
	nodeKeys
	Slices form.List[sliceKeys] `key:"slices" doc:"the slices that it gives in NG Setup; default SST 1"`
	nrOverrideKeys
	Cells form.List[nrCellKeys] `key:"cells,required" doc:"its cells, as in [{id: 1, tac: 7}]"`
}

type nrCellKeys struct {
	ID  form.Field[uint32]       `key:"id,required" max:"16383" doc:"the cell's id within its gNB"`
	TAC form.Field[cells.TAC5GS] `key:"tac,required" max:"16777215" doc:"its tracking area code, of 3 octets"`
	siteKeys
	nrOverrideKeys
}

type nrOverrideKeys struct {
	NRRadio form.Field[nrRadioKeys] `key:"nr_radio" doc:"settings that differ from those of the level above"`
	Radio   form.Field[nrRadioKeys] `key:"radio" doc:"another name for nr_radio"`
}

func (k *nrOverrideKeys) over(s settings) settings {
	if k.Radio.Given && k.NRRadio.Given {
		k.Radio.Failf("radio is another name for nr_radio here; give one of them")
	}
	return s.withNR(k.NRRadio).withNR(k.Radio)
}

type ngENBKeys struct {
	ID   form.Field[uint32]        `key:"id,required" max:"2097151" doc:"the ng-eNB id, as in 412"`
	Kind form.Field[cells.ENBKind] `key:"kind" doc:"macro (the default), short_macro or long_macro"`
	nodeKeys
	Slices form.List[sliceKeys]     `key:"slices" doc:"the slices that it gives in NG Setup; default SST 1"`
	Radio  form.Field[radioKeys]    `key:"radio" doc:"settings that differ from the network's"`
	Cells  form.List[ngENBCellKeys] `key:"cells,required" doc:"its LTE cells, as in [{id: 1, tac: 7}]"`
}

type ngENBCellKeys struct {
	ID  form.Field[uint32]       `key:"id,required" max:"1023" doc:"the cell's id within its ng-eNB"`
	TAC form.Field[cells.TAC5GS] `key:"tac,required" max:"16777215" doc:"its 5GS tracking area code, of 3 octets"`
	siteKeys
	Radio form.Field[radioKeys] `key:"radio" doc:"settings that differ from its ng-eNB's"`
}

type sliceKeys struct {
	SST form.Field[uint8]               `key:"sst,short,required" max:"255" doc:"the slice/service type, as in 1"`
	SD  form.Field[sliceDifferentiator] `key:"sd" doc:"the slice differentiator, as in 010203"`
}

type sliceDifferentiator uint32

func parseSD(s string) (sliceDifferentiator, error) {
	digits := strings.TrimPrefix(s, "0x")
	n, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || len(digits) != 6 {
		return 0, fmt.Errorf("%s is not a slice differentiator; write six hex digits, as in 010203", form.Quote(s))
	}
	return sliceDifferentiator(n), nil
}

func ngOf(gnb cells.GNBID, list form.List[sliceKeys]) *cells.NG {
	ng := &cells.NG{GNB: gnb}
	if list.OK && len(list.V) == 0 {
		list.Failf("the list is empty, but NG Setup needs a slice; leave the key out for SST 1")
	}
	for _, s := range form.Values(list) {
		ng.Slices = append(ng.Slices, cells.SNSSAI{SST: s.SST.V, HasSD: s.SD.OK, SD: uint32(s.SD.V)})
	}
	return ng
}

// listing gathers the nodes that a file lists. It goes on past a mistake that leaves
// every identity known, so that steps and expectations are checked in the same run.
type listing struct {
	network form.Field[networkKeys]
	nodes   []cells.ENB
	places  [][]form.Place // of each node, and then of its cells
	unknown bool
}

// listed builds the network of the listed nodes, and of others that are valid already.
func listed(f form.Field[networkKeys], lte, nr settings, others []cells.ENB) *cells.Network {
	l := listing{network: f}
	for _, e := range f.V.ENBs.V {
		l.enb(e, lte.with(e.V.Radio))
	}
	for _, e := range f.V.NgENBs.V {
		l.ngENB(e, lte.with(e.V.Radio))
	}
	for _, g := range f.V.GNBs.V {
		l.gnb(g, g.V.over(nr))
	}
	if l.unknown {
		return nil
	}
	n, err := cells.NewNetwork(slices.Concat(others, l.nodes))
	if errs, ok := errors.AsType[cells.ConfigErrors](err); ok {
		for _, e := range errs {
			at := f.Place
			if i := e.At.ENB - len(others); i >= 0 {
				at = l.places[i][e.At.Cell+1]
			} else if f.V.ENBs.Given {
				at = f.V.ENBs.Place
			}
			at.Failf("%v", e.Err)
		}
	}
	return n
}

func (l *listing) enb(f form.Field[enbKeys], radio settings) {
	k := f.V
	l.node(f.Place, k.nodeKeys, cells.ENBID{Kind: k.Kind.V, Value: k.ID.V}, nil, k.ID.OK && !k.Kind.Unread() && (k.Cells.OK || len(k.Cells.V) > 0))
	for _, c := range k.Cells.V {
		l.cell(c.Place, c.V.ID, c.V.siteKeys, radio.with(c.V.Radio)).TAC = c.V.TAC.V
	}
}

func (l *listing) ngENB(f form.Field[ngENBKeys], radio settings) {
	k := f.V
	l.node(f.Place, k.nodeKeys, cells.ENBID{Kind: k.Kind.V, Value: k.ID.V}, ngOf(cells.GNBID{}, k.Slices), k.ID.OK && !k.Kind.Unread() && (k.Cells.OK || len(k.Cells.V) > 0))
	for _, c := range k.Cells.V {
		cell := l.cell(c.Place, c.V.ID, c.V.siteKeys, radio.with(c.V.Radio))
		cell.TAC5GS, cell.TAC = c.V.TAC.V, cells.TAC(c.V.TAC.V) // SIB1 has room for the last two octets
	}
}

func (l *listing) gnb(f form.Field[gnbKeys], radio settings) {
	k := f.V
	id := cells.GNBID{Value: k.ID.V, Bits: k.IDBits.Or(cells.MinGNBIDBits)}
	if k.ID.OK && !k.IDBits.Unread() && !id.Valid() {
		k.ID.Failf("id: %d does not fit %d bits; give the gNB id_bits: %d or more", id.Value, id.Bits, bits.Len32(id.Value))
	}
	l.node(f.Place, k.nodeKeys, cells.ENBID{}, ngOf(id, k.Slices), k.ID.OK && id.Valid() && !k.IDBits.Unread() && (k.Cells.OK || len(k.Cells.V) > 0))
	for _, c := range k.Cells.V {
		l.cell(c.Place, c.V.ID, c.V.siteKeys, c.V.over(radio)).TAC5GS = c.V.TAC.V
	}
}

func (l *listing) node(at form.Place, k nodeKeys, id cells.ENBID, ng *cells.NG, known bool) {
	network := &l.network
	e := cells.ENB{ID: cells.GlobalENBID{PLMN: k.PLMN.Or(network.V.PLMN.V), ENB: id}, NG: ng}
	if !k.PLMN.Given && !network.V.PLMN.Given && network.OK {
		network.Failf("the network needs plmn: the MCC and MNC, as in 001-01")
	}
	if k.Name.Set(&e.Name); k.Name.OK {
		checkName(k.Name, network.V.Lenient, terms.Of(&e).Peer)
	}
	l.nodes, l.places, l.unknown = append(l.nodes, e), append(l.places, []form.Place{at}), l.unknown || !known || k.PLMN.Unread()
}

// cell adds one to the latest node, and returns it for its TAC.
func (l *listing) cell(at form.Place, id form.Field[uint32], k siteKeys, radio settings) *cells.Cell {
	e, places := &l.nodes[len(l.nodes)-1], &l.places[len(l.places)-1]
	c := cells.Cell{ECGI: cells.ECGI{PLMN: e.ID.PLMN, Cell: e.ID.ENB.Cell(id.V)}}
	switch l.unknown = l.unknown || !id.OK; {
	case e.IsGNB():
		if c = cells.NewNRCell(cells.NRCGI{PLMN: e.ID.PLMN, Cell: e.NG.GNB.Cell(id.V)}, 0); id.V >= e.NG.GNB.Capacity() {
			id.Failf("id: the cells of a gNB whose id has %d bits have ids from 0 to %d", e.NG.GNB.Bits, e.NG.GNB.Capacity()-1)
			l.unknown = true
		}
	case id.V >= e.ID.ENB.Capacity():
		id.Failf("id: the cells of a %s %s have %s", e.ID.ENB.Kind, e.Noun(), idRange(e.ID.ENB))
		l.unknown = true
	}
	place := position(k.Position)
	c.EAIs, c.OtherPLMNs = form.Values(k.EAIs), slices.DeleteFunc(form.Values(k.PLMNs), func(p cells.PLMN) bool { return p == e.ID.PLMN })
	c.Radio, c.SFNOffset, c.Position, c.Located = radio.radio, radio.offsetOf(c.CGI()), place.Value, place.Present
	e.Cells, *places = append(e.Cells, c), append(*places, at)
	return &e.Cells[len(e.Cells)-1]
}

func checkName(name form.Field[string], lenient form.Field[bool], peer string) {
	switch strict, err := ie.CheckName(name.V, false), ie.CheckName(name.V, true); {
	case err != nil:
		name.Failf("name: %v", err)
	case strict == nil || lenient.Unread():
	case lenient.V:
		name.Notef("the name %s is not a PrintableString; it is sent as it is because the network is lenient, and a strict %s may refuse it", form.Quote(name.V), peer)
	default:
		name.Failf("name: %v; to send it all the same, give the network lenient: true", strict)
	}
}

func idRange(id cells.ENBID) string {
	if id.Capacity() == 1 {
		return "only the id 0, since the eNB id is the whole cell identity"
	}
	return fmt.Sprintf("ids from 0 to %d", id.Capacity()-1)
}
