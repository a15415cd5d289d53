package scenario

import (
	"errors"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
)

type inventoryKeys struct {
	File      form.Field[string]          `key:"file,short,required" doc:"the path of the CSV file or the .xlsx workbook"`
	Sheet     form.Field[string]          `key:"sheet" doc:"the workbook's sheet; default: the one that lists cells"`
	Ignore    form.List[string]           `key:"ignore" doc:"the headings of columns that are not to be read"`
	MNCLength form.Field[int]             `key:"mnc_length" min:"2" max:"3" doc:"the length of MNCs that lost their leading zeros"`
	PadEAIs   form.Field[bool]            `key:"pad_eais" doc:"accept EAIs that lost their leading zeros"`
	Kind      form.Field[cells.ENBKind]   `key:"enb_kind" doc:"the kind of every eNB id; default macro"`
	Only      form.List[cells.PLMN]       `key:"only" doc:"keep just these operators' cells"`
	Radios    form.List[inventory.Radios] `key:"radios" doc:"the rows to read: lte, nr or both; default: lte, and nr too if a column is gnb_id or nci"`
	GNBIDBits form.Field[int]             `key:"gnb_id_bits" min:"22" max:"32" doc:"the length of gNB ids whose rows do not give it; default 22"`
}

func (l *loader) inventory(k inventoryKeys, d inventory.Defaults, into *Network) {
	if l.fsys != nil {
		k.File.Failf("an inventory cannot be read from here; list the eNBs")
		return
	}
	file := l.beside(k.File)
	l.inputs = append(l.inputs, file)
	if l.source != nil {
		d.Sheets = &l.source.sheets
	}
	var radios inventory.Radios
	for _, r := range form.Values(k.Radios) {
		radios |= r
	}
	n, notes, err := inventory.Read(file, d, inventory.Options{Sheet: k.Sheet.V, Ignore: form.Values(k.Ignore),
		MNCLength: k.MNCLength.V, PadEAIs: k.PadEAIs.V, Kind: k.Kind.V, Only: form.Values(k.Only), Radios: radios, GNBIDBits: k.GNBIDBits.V})
	if problems, ok := errors.AsType[diag.Problems](err); ok && problems[len(problems)-1].Line > 0 {
		l.problems = append(l.problems, problems...)
	} else if err != nil {
		k.File.Failf("cannot read the inventory: %v", err)
	} else {
		into.Network, into.Footprints, into.Notes = n.Network, n.Footprints, notes
	}
}

// radioColumns reads an inventory's row as if it were a cell's radio mapping, under the network's settings.
type radioColumns[K radioKeys | nrRadioKeys] func(form.Field[K]) settings

func (radioColumns[K]) Keys() []form.Key { return form.Keys[K](scalars) }

func (radioColumns[K]) Check(s form.Setting) error {
	var problems diag.Problems
	if form.ReadPart[K](form.Settings([]form.Setting{s}, &problems), scalars, "radio"); len(problems) > 0 {
		return errors.New(problems[0].Message)
	}
	return nil
}

func (c radioColumns[K]) Read(row []form.Setting) (r inventory.Radio, problems diag.Problems) {
	doc := form.Settings(row, &problems)
	own := c(form.Read[K](doc, scalars, "radio"))
	r.Radio, r.SFNOffset = own.radio, own.offsetOf
	for _, note := range doc.Notes() {
		_, text, _ := strings.Cut(note, ": ") // the inventory has the place
		r.Notes = append(r.Notes, text)
	}
	return r, problems
}
