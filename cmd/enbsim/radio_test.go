package main

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// twoWarnings is an ETWS warning and then a CMAS one, each of several segments, in a cell with these settings.
func twoWarnings(t *testing.T, radio string) (pcap string) {
	pcap = filepath.Join(t.TempDir(), "out.pcapng")
	mustPass(t, "--pcap", pcap, scenarioFile(t, strings.NewReplacer("RADIO", radio, "MORE", strings.Repeat(" Go on.", 50)).Replace(`
duration: 40s
network: {plmn: 001-01, radio: {RADIO}, enbs: [{id: 1, cells: [{id: 1, tac: 7}]}]}
steps:
  - write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, period: 6s, broadcasts: 2, text: Take cover.MORE}
  - {at: 20s, write_replace: {message_id: 4370, serial: 2, concurrent: true, period: 6s, broadcasts: 2, text: Stay inside.MORE}}
expect:
  - {cell: 1/1, message_id: 4352, primary: true, handsets: {text: Take cover.MORE}}
  - {cell: 1/1, message_id: 4370, handsets: {text: Stay inside.MORE}}`)))
	return pcap
}

// sibsAt turns Wireshark's indexes into SIB numbers.
func sibsAt(t *testing.T, indexes string, first int) string {
	var types []string
	for _, index := range strings.FieldsFunc(indexes, func(r rune) bool { return r == ',' }) {
		n, err := strconv.Atoi(index)
		require.NoError(t, err)
		types = append(types, strconv.Itoa(first+n))
	}
	return strings.Join(types, "+")
}

func TestWiresharkReadsEveryLayout(t *testing.T) {
	t.Parallel()
	const full = "si_window: ms40, other_si: [rf8, rf16]"
	for name, c := range map[string]struct {
		radio              string
		messages, listings []string // the SIBs in each SI message, and those that each SIB1 lists
		sib2               string   // its paging cycle, nB and MBSFN subframes
	}{
		"own messages": {"", []string{"10", "11", "12"}, []string{"3", "3+10+11", "3+12"}, ""},
		"one window":   {"other_si: [rf8, rf16, rf32]", []string{"10+11", "12"}, []string{"3+4+5", "3+4+5+10+11", "3+4+5+12"}, ""},
		"permanent":    {"permanent: true, tdd: sa2", []string{"10", "11", "12"}, []string{"3+10+11+12"}, ""},
		"behind others": {"other_si: [rf8, rf16], other_sibs: [[], [5, 8, 16]], mapping: {sib10: 2, sib11: 2, sib12: 2}",
			[]string{"5+8+16+10+11", "5+8+16+12"}, []string{"5+8+16", "5+8+16+10+11", "5+8+16+12"}, ""},
		"behind SIB2": {full + ", paging_cycle: rf64, nb: halfT, mbsfn: [{period: 2, subframes: 110001}]",
			[]string{"2+3+10+11", "2+3+12"}, []string{"3+4", "3+10+11+4", "3+12+4"}, "1 3 c4"},
	} {
		for _, policy := range []string{"policy: single", "policy: carousel, copies: 2"} {
			t.Run(name+", "+policy, func(t *testing.T) {
				t.Parallel()
				pcap := twoWarnings(t, policy+", "+c.radio)
				messages, listings, pages := map[string]bool{}, map[string]bool{}, ""
				for i, row := range testtool.Tshark(t, pcap, faultless, "frame.number", "lte-rrc.sib_TypeAndInfo_item", "lte-rrc.SIB_Type",
					"lte-rrc.warningMessageSegment.decoded_page", "lte-rrc.defaultPagingCycle", "lte-rrc.nB", "lte-rrc.oneFrame") {
					require.Equal(t, strconv.Itoa(i+1), row[0], "Wireshark finds fault with the frame before")
					messages[sibsAt(t, row[1], 2)], listings[sibsAt(t, row[2], 3)], pages = true, true, pages+row[3]
					if row[4] != "" {
						assert.Equal(t, c.sib2, strings.Join(row[4:], " "))
					}
				}
				delete(messages, "")
				delete(listings, "")
				// Under single, SIB10 ends before its text does, and comes alone before the text starts.
				alone := strings.NewReplacer("10+11", "11")
				want, wantListed := slices.Clone(c.messages), slices.Clone(c.listings)
				if policy == "policy: single" && name != "permanent" {
					wantListed = append(wantListed, alone.Replace(c.listings[1]))
					if first := c.messages[0]; first != "10" {
						want = append(want, alone.Replace(first), strings.TrimSuffix(first, "+11"))
					}
				}
				assert.ElementsMatch(t, want, slices.Collect(maps.Keys(messages)))
				assert.ElementsMatch(t, wantListed, slices.Collect(maps.Keys(listings)))
				assert.Contains(t, pages, "Take cover. Go on.")
				assert.Contains(t, pages, "Stay inside. Go on.")
			})
		}
	}
}

func TestReplaySendsTheSameAir(t *testing.T) {
	t.Parallel()
	for _, radio := range []string{
		"paging_cycle: rf128",
		"policy: carousel",
		"policy: carousel, copies: 3, max_segment: 100, nb: oneEighthT, paging_cycle: rf256",
		"copies: 2, nb: fourT, paging_cycle: rf32, tdd: sa1, si_window: ms10",
		"permanent: true, nb: twoT",
		"sib10_periodicity: rf8, sib11_periodicity: rf32, sib12_periodicity: rf64",
		"mapping: {sib10: 4, sib11: 4, sib12: 2}, policy: carousel",
		"mapping: {sib10: 2, sib11: 2, sib12: 2}",
		"other_si: [rf8, rf16, rf32], other_sibs: [[], [3, 5], [26a]]",
		"si_window: ms40, other_si: [rf8, rf16], paging_cycle: rf64, mbsfn: [{period: 4, offset: 1, subframes: 100000000000000000000001}]",
		// Passes follow one another here too, because each is longer than the period.
		"max_segment: 60, warning_periodicity: rf128",
	} {
		t.Run(radio, func(t *testing.T) {
			t.Parallel()
			replaysAlike(t, twoWarnings(t, radio))
		})
	}
}
