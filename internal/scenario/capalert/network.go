package capalert

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
	"github.com/enbsim/enbsim/internal/scenario/writer"
)

// Network is the user's network, and how a scenario gets it.
type Network struct {
	file       string
	script     writer.Network
	footprints cover.Footprints
	geocodes   *inventory.Geocodes // or nil
	notes      []string
}

// LoadNetwork reads a network file, which the scenario will name by its absolute path.
// The network of a scenario or a pipe cannot be named, and is copied.
func LoadNetwork(file string) (*Network, error) {
	data, err := textfile.Read(file, form.MaxFileSize)
	if err != nil {
		return nil, err
	}
	loaded, err := scenario.ParseNetwork(file, data)
	if err != nil {
		return nil, err
	}
	o := loaded.Options
	n := &Network{textfile.Name(file), writer.Network{Cells: loaded.Network, Release: o.Release, Lenient: o.Lenient, MaxWarnings: o.MaxWarnings}, loaded.Footprints, nil, loaded.Notes}
	if stat, err := os.Stat(file); err == nil && file != textfile.Stdin && stat.Mode().IsRegular() && !form.Parse(file, data, new(diag.Problems)).Has("network") {
		path, err := filepath.Abs(file)
		if err != nil {
			return nil, err
		}
		n.script.File = filepath.ToSlash(path)
	}
	return n, nil
}

// LoadGeocodes reads a table that says which of the network's cells each geocode stands for.
func (n *Network) LoadGeocodes(file string) error {
	table, notes, err := inventory.ReadGeocodes(file, n.script.Cells)
	n.geocodes, n.notes = table, append(n.notes, notes...)
	return err
}

func (c *converter) adopt(n *Network) error {
	c.network, c.footprints = n.script, n.footprints
	if n.script.Release == 8 {
		return fmt.Errorf("%s has release: 8, which has no SIB12 and no Kill; a CAP alert needs release: 17", words.Printable(n.file))
	}
	note, unplaced := c.noter(n.file), 0
	for _, text := range n.notes {
		c.notes = append(c.notes, words.Printable(text))
	}
	for _, e := range n.script.Cells.ENBs() {
		for i := range e.Cells {
			if !placed(&e.Cells[i], n.footprints) {
				unplaced++
			}
		}
	}
	switch {
	case unplaced == 0, !slices.ContainsFunc(c.zones, func(z *zone) bool { return z.region != nil }):
	case unplaced == n.script.Cells.Cells() && n.geocodes == nil:
		return fmt.Errorf("no cell of %s has a position, so none can be chosen; give cells position: [latitude, longitude], "+
			"or an inventory with latitude and longitude, or give --geocodes, or leave out --network", words.Printable(n.file))
	default:
		note("%s with no position cannot be chosen by a polygon or a circle", counted(unplaced, "cell"))
	}
	if n.geocodes != nil {
		directory := area.NewDirectory(n.script.Cells)
		for _, z := range c.zones {
			z.lookUp(n.geocodes, directory)
		}
	}
	return nil
}
