package listing

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// halves are the SI messages of a warning in two segments.
func halves(t testing.TB, serial pws.SerialNumber, text string) (pdus [2][]byte) {
	w := warning(t, text)
	w.SerialNumber = serial
	for i, s := range []sib.Segment{
		{Contents: w.WarningMessageContents[:40], DataCodingScheme: w.DataCodingScheme}, {Number: 1, Last: true, Contents: w.WarningMessageContents[40:]},
	} {
		var err error
		s.Type, s.ID = sib.Type12, w.ID
		pdus[i], err = s.Append(nil)
		require.NoError(t, err)
	}
	return pdus
}

type frames struct {
	bytes.Buffer
	w  *pcapwrite.Writer
	at cells.Time
}

func newFrames() *frames {
	f := new(frames)
	f.w = pcapwrite.NewWriter(f, time.Unix(0, 0))
	return f
}

func (f *frames) add(paging bool, pdus ...[]byte) {
	for _, pdu := range pdus {
		f.w.Air(f.at, 0, &cells.Cell{}, paging, pdu)
		f.at += 80
	}
}

func (f *frames) list(t *testing.T, all bool) (text string, refused bool) {
	var out strings.Builder
	p := NewPrinter(&out, false, true)
	s, err := Capture(bufio.NewReader(bytes.NewReader(f.Bytes())), nil, explain.Options{}, all, p)
	require.NoError(t, err)
	require.NoError(t, p.Close(&s))
	return out.String(), p.Refused()
}

func TestCarouselIsFolded(t *testing.T) {
	f, pass := newFrames(), halves(t, 1, "Flood")
	for i := range byte(200) { // padding and the paged handset differ each time
		f.add(false, pass[0], append(bytes.Clone(pass[0]), make([]byte, i%7)...), pass[1])
		f.add(true, []byte{0x50, 0, i, 1, 2, 3, 0})
	}
	folded, _ := f.list(t, false)
	assert.Equal(t, 5, strings.Count("\n"+folded, "\n#"), "three first frames, and two counts")
	assert.Contains(t, folded, "4370/0x0001, SIB12 segments; 598 more the same, from #1 up to this frame")
	assert.Contains(t, folded, "etws-Indication; 199 more the same, from #4 up to this frame")
	all, _ := f.list(t, true)
	assert.Equal(t, 800, strings.Count("\n"+all, "\n#"))
	for _, text := range []string{folded, all} {
		assert.Equal(t, 1, strings.Count(text, "text: Flood"))
		assert.Contains(t, text, "frames: 800; messages accepted: 800, refused: 0")
	}
}

func TestFoldingHidesNothingNew(t *testing.T) {
	f, pass, changed := newFrames(), halves(t, 1, "Flood"), halves(t, 1, "Fire")
	for range 10 {
		f.add(false, pass[:]...)
	}
	f.add(false, changed[0], changed[1], halves(t, 2, "Never whole")[1])
	f.add(true, []byte{0x40}, []byte{0x40}, []byte{0x40})
	f.at += 61_000
	f.add(false, changed[0])
	text, refused := f.list(t, false)
	assert.True(t, refused)
	for _, want := range []string{
		"text: Flood", "text: Fire", "refused: ASN.1", "undecodable bytes; refused; 2 more the same", "SIB12 segment 0; the same as #21",
		"accepted: 24, refused: 3", "never all seen, so there is no text: 1, the first in frame 23",
	} {
		assert.Contains(t, text, want)
	}
}

func TestEverNewFramesTakeBoundedMemory(t *testing.T) {
	inUse := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	a, before := newAir(NewPrinter(io.Discard, false, true), false), inUse()
	m := pcapread.Message{Channel: pcapread.BCCH, PDU: testtool.Hex(t, "0020 1100 0000 0180")}
	for m.Frame = 1; m.Frame < 5*maxRecent; m.Frame++ {
		binary.BigEndian.PutUint32(m.PDU[4:], uint32(m.Frame))
		a.frame(&m)
	}
	assert.Less(t, inUse()-before, 256*maxRecent)
	assert.Equal(t, (1+maxRuns)*entryCost, a.held)
}
