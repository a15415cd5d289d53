package scenario

import (
	"errors"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/pws"
)

// MaxCells is the largest network.
const MaxCells = 10_000_000

// Network is the cells, and how their eNBs behave.
type Network struct {
	*cells.Network
	Options    enb.Options
	Footprints cover.Footprints // of an inventory's cells
	UMTSNetwork
	Notes  []string // what reading it guessed or passed over
	Inputs []string // every file that was read
}

type networkKeys struct {
	File        form.Field[string]        `key:"file,short" doc:"the path of a file that holds the network"`
	Version     form.Field[version]       `key:"version" doc:"the format's version, 1"`
	PLMN        form.Field[cells.PLMN]    `key:"plmn" doc:"the PLMN of every eNB and service area that has none of its own, as in 001-01"`
	Release     form.Field[ap.Release]    `key:"release" doc:"17, or 8"`
	Lenient     form.Field[bool]          `key:"lenient" doc:"accept IEs out of order, empty flags and eNB names such as TOKYO_001, with a note"`
	MaxWarnings form.Field[int]           `key:"max_warnings" min:"1" max:"4096" doc:"how many warnings a cell holds at once; default 64"`
	Seed        form.Field[uint64]        `key:"seed" max:"4294967295" doc:"the seed of random SFN offsets"`
	Radio       form.Field[radioKeys]     `key:"radio" doc:"the radio settings of every cell"`
	ENBs        form.List[enbKeys]        `key:"enbs" doc:"the eNBs, one by one"`
	Inventory   form.Field[inventoryKeys] `key:"inventory" doc:"a CSV file or a workbook of cells"`
	Generate    form.Field[generateKeys]  `key:"generate" doc:"a network made up from counts"`
	umtsNetworkKeys
}

type enbKeys struct {
	ID    form.Field[uint32]        `key:"id,required" max:"268435455" doc:"the eNB id, as in 411"`
	Kind  form.Field[cells.ENBKind] `key:"kind" doc:"macro (the default), home, short_macro or long_macro"`
	Name  form.Field[string]        `key:"name" doc:"the name that it gives in S1 Setup"`
	PLMN  form.Field[cells.PLMN]    `key:"plmn" doc:"its PLMN, if not the network's"`
	Radio form.Field[radioKeys]     `key:"radio" doc:"settings that differ from the network's"`
	Cells form.List[cellKeys]       `key:"cells,required" doc:"its cells, as in [{id: 1, tac: 7}]"`
}

type cellKeys struct {
	ID       form.Field[uint32]    `key:"id,required" max:"1023" doc:"the cell's id within its eNB; 0 for a home eNB"`
	TAC      form.Field[cells.TAC] `key:"tac,required" max:"65535" doc:"its tracking area code"`
	EAIs     form.List[cells.EAI]  `key:"eais" doc:"the emergency areas that it is in, up to 256"`
	PLMNs    form.List[cells.PLMN] `key:"plmns" doc:"the PLMNs that it broadcasts beside its eNB's, up to 6 in all"`
	Position form.List[number]     `key:"position" doc:"[latitude, longitude] in degrees"`
	Radio    form.Field[radioKeys] `key:"radio" doc:"settings that differ from its eNB's"`
}

type generateKeys struct {
	ENBs        form.Field[int]    `key:"enbs,required" min:"1" max:"1048575" doc:"how many eNBs"`
	CellsPerENB form.Field[int]    `key:"cells_per_enb" min:"1" max:"256" doc:"default 3"`
	TACs        form.Field[int]    `key:"tacs" min:"1" max:"65535" doc:"how many tracking areas, from TAC 1; default 1"`
	EAIs        form.Field[int]    `key:"eais" max:"1048575" doc:"how many emergency areas, from 000001; default none"`
	FirstENB    form.Field[uint32] `key:"first_enb" max:"1048575" doc:"the first eNB id; default 1"`
	Around      form.List[number]  `key:"around" doc:"[latitude, longitude] about which to place the cells"`
}

// LoadNetwork reads a network file, or the network of a scenario.
func LoadNetwork(file string) (*Network, error) { return ParseNetwork(file, nil) }

// ParseNetwork is LoadNetwork for a file's bytes, unless they are nil.
func ParseNetwork(file string, data []byte) (*Network, error) {
	n, err := new(loader).anyNetwork(file, data)
	if err == nil && len(n.ENBs()) == 0 {
		return nil, fmt.Errorf("%s has service areas but no eNB; add enbs, or serve the areas with enbsim rnc", file)
	}
	return n, err
}

func (l *loader) anyNetwork(file string, data []byte) (n *Network, err error) {
	if data == nil {
		if data, err = l.read(file); err != nil {
			return nil, err
		}
	}
	if n = l.networkFile(textfile.Name(file), data, true); len(l.problems) > 0 {
		return nil, l.problems.Err()
	}
	n.Notes = l.notes(n)
	return n, nil
}

func (l *loader) networkFile(file string, data []byte, orScenario bool) *Network {
	doc := l.parse(file, data)
	switch {
	case doc == nil:
		return nil
	case orScenario && doc.Has("network"):
		return l.readNetwork(form.Read[scenarioKeys](doc, scalars, "the scenario").V.Network)
	}
	k := form.Read[networkKeys](doc, scalars, "the network")
	if k.V.File.OK {
		k.Failf("a network file holds the network itself: a mapping with plmn and enbs")
		return nil
	}
	return l.readNetwork(k)
}

// readNetwork returns nil if the network has a mistake.
func (l *loader) readNetwork(f form.Field[networkKeys]) *Network {
	k, before := &f.V, len(l.problems)
	if k.File.OK {
		only(f, "a network in another file", "file")
		data, err := l.read(l.beside(k.File))
		if err != nil {
			k.File.Failf("cannot read the network: %v", err)
			return nil
		}
		return l.networkFile(l.beside(k.File), data, false)
	}
	l.applySettings(&f)
	n := &Network{Options: enb.Options{Release: k.Release.V, Lenient: k.Lenient.V, MaxWarnings: k.MaxWarnings.V}}
	radio := defaultSettings(k.Seed.V).with(k.Radio)
	defaults := inventory.Defaults{PLMN: optional(k.PLMN), Radio: radio.radio, SFNOffset: radio.offsetOf, RadioKeys: radioColumns{radio}, MaxCells: MaxCells}
	sound := len(l.problems) == before && (k.PLMN.OK || !k.PLMN.Given)
	others, othersSound := false, true
	for _, d := range l.dialects() {
		given, ok := d.part(f, n)
		others, othersSound = others || given, othersSound && ok
	}
	var source string
	if !others || k.ENBs.Given || k.Inventory.Given || k.Generate.Given {
		source = oneOf(f, "the network", "enbs", "inventory", "generate")
	} else {
		l.noENB, n.Network = true, new(cells.Network)
	}
	switch source {
	case "enbs":
		n.Network = listed(f, radio)
	case "inventory":
		if sound && k.Inventory.OK {
			l.inventory(k.Inventory.V, defaults, n)
		}
	case "generate":
		if sound && k.Generate.OK {
			n.Network = generate(k.Generate, defaults)
		}
	}
	if n.Inputs = l.inputs; n.Network == nil || !othersSound {
		return nil
	}
	l.noteSettings(n, radio)
	return n
}

func optional[T any](f form.Field[T]) pws.Optional[T] {
	return pws.Optional[T]{Value: f.V, Present: f.OK}
}

func generate(f form.Field[generateKeys], d inventory.Defaults) *cells.Network {
	k := f.V
	n, err := inventory.Generate(inventory.Shape{ENBs: k.ENBs.V, CellsPerENB: k.CellsPerENB.Or(3), TACs: k.TACs.Or(1),
		EAIs: k.EAIs.V, FirstENB: k.FirstENB.Or(1), Around: position(k.Around)}, d)
	if err != nil {
		f.Failf("%v", err)
	}
	return n
}

func position(l form.List[number]) pws.Optional[cells.Position] {
	if !l.OK {
		return pws.Optional[cells.Position]{}
	}
	if len(l.V) == 2 {
		if p := (cells.Position{Lat: float64(l.V[0].V), Lon: float64(l.V[1].V)}); p.Valid() {
			return pws.Some(p)
		}
	}
	l.Failf("a position is [latitude, longitude] in degrees, within 90 and 180 of zero, as in [35.68, 139.77]")
	return pws.Optional[cells.Position]{}
}

// listed builds the eNBs that a file lists. It goes on past a mistake that leaves
// every identity known, so that steps and expectations are checked in the same run.
func listed(f form.Field[networkKeys], network settings) *cells.Network {
	var enbs []cells.ENB
	known := true
	for _, e := range f.V.ENBs.V {
		config, ok := listedENB(e, f, network.with(e.V.Radio))
		enbs, known = append(enbs, config), known && ok
	}
	if !known {
		return nil
	}
	n, err := cells.NewNetwork(enbs)
	if errs, ok := errors.AsType[cells.ConfigErrors](err); ok {
		for _, e := range errs {
			at := f.V.ENBs.Place
			if e.At.Cell >= 0 {
				at = f.V.ENBs.V[e.At.ENB].V.Cells.V[e.At.Cell].Place
			} else if e.At.ENB >= 0 {
				at = f.V.ENBs.V[e.At.ENB].Place
			}
			at.Failf("%v", e.Err)
		}
	}
	return n
}

func listedENB(f form.Field[enbKeys], network form.Field[networkKeys], radio settings) (e cells.ENB, known bool) {
	k := f.V
	e.ID = cells.GlobalENBID{PLMN: k.PLMN.Or(network.V.PLMN.V), ENB: cells.ENBID{Kind: k.Kind.V, Value: k.ID.V}}
	if !k.PLMN.Given && !network.V.PLMN.Given && network.OK {
		network.Failf("the network needs plmn: the MCC and MNC, as in 001-01")
	}
	if k.Name.Set(&e.Name); k.Name.OK {
		checkName(k.Name, network.V.Lenient)
	}
	known = k.ID.OK && (k.Cells.OK || len(k.Cells.V) > 0) && !k.Kind.Unread() && !k.PLMN.Unread()
	for _, c := range k.Cells.V {
		if known = known && c.V.ID.OK; c.V.ID.V >= e.ID.ENB.Capacity() {
			c.V.ID.Failf("id: the cells of a %s eNB have %s", k.Kind.V, idRange(e.ID.ENB))
			known = false
		}
		own, at := radio.with(c.V.Radio), position(c.V.Position)
		id := cells.ECGI{PLMN: e.ID.PLMN, Cell: e.ID.ENB.Cell(c.V.ID.V)}
		e.Cells = append(e.Cells, cells.Cell{ECGI: id, TAC: c.V.TAC.V, EAIs: form.Values(c.V.EAIs),
			OtherPLMNs: slices.DeleteFunc(form.Values(c.V.PLMNs), func(p cells.PLMN) bool { return p == e.ID.PLMN }),
			Radio:      own.radio, SFNOffset: own.offsetOf(id), Position: at.Value, Located: at.Present})
	}
	return e, known
}

func checkName(name form.Field[string], lenient form.Field[bool]) {
	switch strict, err := ie.CheckName(name.V, false), ie.CheckName(name.V, true); {
	case err != nil:
		name.Failf("name: %v", err)
	case strict == nil || lenient.Unread():
	case lenient.V:
		name.Notef("the name %s is not a PrintableString; it is sent as it is because the network is lenient, and a strict MME may refuse it", form.Quote(name.V))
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
