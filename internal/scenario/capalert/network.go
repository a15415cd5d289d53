package capalert

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/scenario/writer"
)

// Network is the user's network, and how a scenario gets it.
type Network struct {
	file       string
	script     writer.Network
	footprints cover.Footprints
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
	n := &Network{textfile.Name(file), writer.Network{Cells: loaded.Network, Release: o.Release, Lenient: o.Lenient, MaxWarnings: o.MaxWarnings}, loaded.Footprints, loaded.Notes}
	if stat, err := os.Stat(file); err == nil && file != textfile.Stdin && stat.Mode().IsRegular() && !form.Parse(file, data, new(diag.Problems)).Has("network") {
		path, err := filepath.Abs(file)
		if err != nil {
			return nil, err
		}
		n.script.File = filepath.ToSlash(path)
	}
	return n, nil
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
			if c := &e.Cells[i]; !c.Located && n.footprints[c.CGI()].Polygons == nil {
				unplaced++
			}
		}
	}
	switch {
	case unplaced == 0, !slices.ContainsFunc(c.zones, func(z *zone) bool { return z.region != nil }):
	case unplaced == n.script.Cells.Cells():
		return fmt.Errorf("no cell of %s has a position, so none can be chosen; give cells position: [latitude, longitude], "+
			"or an inventory with latitude and longitude, or leave out --network", words.Printable(n.file))
	default:
		note("%s with no position cannot be chosen by a polygon or a circle", counted(unplaced, "cell"))
	}
	return nil
}
