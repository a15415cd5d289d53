package scenario

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
	"github.com/enbsim/enbsim/internal/wire/ap"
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
	PLMN        form.Field[cells.PLMN]    `key:"plmn" doc:"the PLMN of every node and service area that has none of its own, as in 001-01"`
	Release     form.Field[ap.Release]    `key:"release" doc:"that of the eNBs: 17, or 8"`
	Lenient     form.Field[bool]          `key:"lenient" doc:"accept IEs out of order, empty flags and eNB names such as TOKYO_001, with a note"`
	MaxWarnings form.Field[int]           `key:"max_warnings" min:"1" max:"4096" doc:"how many warnings a cell holds at once; default 64"`
	Seed        form.Field[uint64]        `key:"seed" max:"4294967295" doc:"the seed of random SFN offsets"`
	Radio       form.Field[radioKeys]     `key:"radio" doc:"the radio settings of every LTE cell"`
	NRRadio     form.Field[nrRadioKeys]   `key:"nr_radio" doc:"the radio settings of every NR cell"`
	ENBs        form.List[enbKeys]        `key:"enbs" doc:"the eNBs, one by one"`
	GNBs        form.List[gnbKeys]        `key:"gnbs" doc:"the gNBs, one by one"`
	NgENBs      form.List[ngENBKeys]      `key:"ng_enbs" doc:"the ng-eNBs, which have LTE cells and speak NGAP"`
	Inventory   form.Field[inventoryKeys] `key:"inventory" doc:"a CSV file or a workbook of cells"`
	Generate    form.Field[generateKeys]  `key:"generate" doc:"a network made up from counts"`
	umtsNetworkKeys
}

type generateKeys struct {
	ENBs        form.Field[int]    `key:"enbs" min:"1" max:"1048575" doc:"how many eNBs"`
	CellsPerENB form.Field[int]    `key:"cells_per_enb" min:"1" max:"256" doc:"default 3"`
	GNBs        form.Field[int]    `key:"gnbs" min:"1" max:"10000000" doc:"how many gNBs, beside the eNBs or alone"`
	CellsPerGNB form.Field[int]    `key:"cells_per_gnb" min:"1" max:"16384" doc:"default 3"`
	TACs        form.Field[int]    `key:"tacs" min:"1" max:"65535" doc:"how many tracking areas, from TAC 1; default 1"`
	EAIs        form.Field[int]    `key:"eais" max:"1048575" doc:"how many emergency areas, from 000001; default none"`
	FirstENB    form.Field[uint32] `key:"first_enb" max:"1048575" doc:"the first eNB id; default 1"`
	FirstGNB    form.Field[uint32] `key:"first_gnb" max:"4294967295" doc:"the first gNB id; default 1"`
	GNBIDBits   form.Field[int]    `key:"gnb_id_bits" min:"22" max:"32" doc:"the length of the gNB ids; default 22"`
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
	nrRadio := defaultNRSettings(k.Seed.V).withNR(k.NRRadio)
	defaults := inventory.Defaults{PLMN: optional(k.PLMN), Radio: radio.radio, SFNOffset: radio.offsetOf, RadioKeys: radioColumns[radioKeys](radio.with), MaxCells: MaxCells,
		NR: inventory.RadioDefaults{Radio: nrRadio.radio, SFNOffset: nrRadio.offsetOf, RadioKeys: radioColumns[nrRadioKeys](nrRadio.withNR)}}
	sound := len(l.problems) == before && (k.PLMN.OK || !k.PLMN.Given)
	others, othersSound := false, true
	for _, d := range l.dialects() {
		given, ok := d.part(f, n)
		others, othersSound = others || given, othersSound && ok
	}
	var source string
	ng := k.GNBs.Given || k.NgENBs.Given
	if !others && !ng || k.ENBs.Given || k.Inventory.Given || k.Generate.Given {
		source = oneOf(f, "the network", "enbs", "inventory", "generate")
	} else if ng {
		source = "enbs"
	} else {
		l.noENB, n.Network = true, new(cells.Network)
	}
	switch source {
	case "enbs":
		n.Network = listed(f, radio, nrRadio, nil)
	case "inventory":
		if sound && k.Inventory.OK {
			l.inventory(k.Inventory.V, defaults, n)
		}
	case "generate":
		if sound && k.Generate.OK {
			n.Network = generate(k.Generate, defaults)
		}
	}
	if ng && source != "enbs" && n.Network != nil {
		n.Network = listed(f, radio, nrRadio, n.ENBs())
	}
	if n.Inputs = l.inputs; n.Network == nil || !othersSound {
		return nil
	}
	l.noteSettings(n, radio, nrRadio)
	return n
}

func optional[T any](f form.Field[T]) pws.Optional[T] {
	return pws.Optional[T]{Value: f.V, Present: f.OK}
}

func generate(f form.Field[generateKeys], d inventory.Defaults) *cells.Network {
	k := f.V
	switch {
	case !k.ENBs.Given && !k.GNBs.Given:
		f.Failf("generate needs enbs or gnbs: how many to make")
		return nil
	case !k.ENBs.Given:
		only(f, "a network of gNBs", "gnbs", "cells_per_gnb", "tacs", "eais", "first_gnb", "gnb_id_bits", "around")
	case !k.GNBs.Given:
		only(f, "a network of eNBs", "enbs", "cells_per_enb", "tacs", "eais", "first_enb", "around")
	}
	n, err := inventory.Generate(inventory.Shape{ENBs: k.ENBs.V, CellsPerENB: k.CellsPerENB.Or(3), TACs: k.TACs.Or(1),
		EAIs: k.EAIs.V, FirstENB: k.FirstENB.Or(1), Around: position(k.Around),
		GNBs: k.GNBs.V, CellsPerGNB: k.CellsPerGNB.Or(3), FirstGNB: k.FirstGNB.Or(1), GNBIDBits: k.GNBIDBits.V}, d)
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
