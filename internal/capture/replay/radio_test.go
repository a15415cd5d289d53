package replay

import (
	"bufio"
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/sib"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// cellAir writes the air of cells as another eNB might send it.
type cellAir struct {
	t *testing.T
	*pcapwrite.Writer
}

func (c cellAir) send(at cells.Time, sender int, m interface{ Append([]byte) ([]byte, error) }) {
	pdu, err := m.Append(nil)
	require.NoError(c.t, err)
	c.Air(at, sender, &cells.Cell{}, false, pdu)
}

func listing(cell cells.CellIdentity, window cells.Time, second ...sib.Type) *sib.SIB1 {
	return &sib.SIB1{PLMNs: []cells.PLMN{testPLMN}, TAC: 7, CellIdentity: 0x100 + cell, FreqBandIndicator: 1, SIWindowLength: window,
		SchedulingInfoList: []sib.SchedulingInfo{{Periodicity: 8, SIBs: []sib.Type{3}}, {Periodicity: 16, SIBs: second}, {Periodicity: 16, SIBs: []sib.Type{5}}}}
}

func radiosOf(t *testing.T, write func(cellAir)) (radios []*cells.Radio, notes string) {
	var b bytes.Buffer
	write(cellAir{t, pcapwrite.NewWriter(&b, time.Unix(1e9, 0))})
	yaml, all, err := Scenario("air", bufio.NewReader(&b), nil, wire.Options{})
	require.NoError(t, err)
	s, err := scenario.Parse(nil, "replay.yaml", yaml)
	require.NoError(t, err, "%s", yaml)
	for _, c := range s.Network.ENBs()[0].Cells {
		radios = append(radios, c.Radio)
	}
	return radios, strings.Join(all, "\n")
}

var slowPaging = &sib.SI{Ordinary: []sib.Type{2}, Radio: &cells.Radio{PagingCycle: 256, NB: cells.QuarterT}}

func TestAirAloneGivesItsCells(t *testing.T) {
	// A pause of one SFN wrap looks like none but for the clock.
	for gap, policy := range map[cells.Time]cells.Policy{160: cells.Carousel, 320: cells.Single, 10240: cells.Single, 10400: cells.Single} {
		radios, notes := radiosOf(t, func(c cellAir) {
			c.send(0, 0, slowPaging)
			c.send(5, 0, listing(1, 20, sib.Type12))
			c.send(5, 1, listing(2, 20))
			for pass := range cells.Time(3) {
				for _, at := range []cells.Time{21, 38} {
					c.send(pass*gap+at, 0, &sib.Segment{Type: sib.Type12, Last: true, Contents: []byte{1}})
				}
			}
		})
		for _, r := range radios {
			assert.Equal(t, policy, r.Policy, gap)
			assert.Equal(t, 2, r.Copies, gap)
		}
		assert.Equal(t, []cells.Frames{256, 128}, []cells.Frames{radios[0].PagingCycle, radios[1].PagingCycle})
		assert.Equal(t, 2, radios[0].Mapping[2])
		assert.False(t, radios[0].Permanent)
		assert.Contains(t, notes, "no warning request")
		assert.Contains(t, notes, "cell 1/2: it sent no warning")
	}
}

func TestAirThatCannotBeUsedIsNoted(t *testing.T) {
	radios, notes := radiosOf(t, func(c cellAir) {
		c.send(5, 0, listing(1, 40))
		c.send(6, 0, slowPaging)
		c.send(25, 1, listing(2, 10))
		c.send(25, 1, listing(3, 10))
		c.send(26, 1, slowPaging)
	})
	assert.Contains(t, notes, "cell 1/1: the schedule of SIB1 is left out, because the 40 ms windows")
	assert.Contains(t, notes, "cell 1/2 and 1 more: the capture does not tell")
	assert.Equal(t, []cells.Time{20, 10}, []cells.Time{radios[0].SIWindow, radios[2].SIWindow})
	assert.Equal(t, []cells.Frames{256, 128}, []cells.Frames{radios[0].PagingCycle, radios[2].PagingCycle})
}
