package main

import (
	"bufio"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/capture/replay"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire"
)

// twoNRWarnings has SIB6 and SIB7 begin, and SIB8 join them and outlast them.
func twoNRWarnings(t *testing.T, radio string) (pcap string) {
	pcap = filepath.Join(t.TempDir(), "out.pcapng")
	mustPass(t, "--pcap", pcap, scenarioFile(t, strings.NewReplacer("RADIO", radio, "MORE", strings.Repeat(" Go on.", 70)).Replace(`
duration: 40s
network: {plmn: 001-01, nr_radio: {RADIO}, gnbs: [{id: 411, cells: [{id: 1, tac: 0x010203}]}]}
steps:
  - write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, period: 6s, broadcasts: 2, text: Take cover.MORE}
  - {at: 1s, write_replace: {message_id: 4370, serial: 2, concurrent: true, period: 6s, broadcasts: 4, text: Stay inside.MORE}}
expect:
  - {cell: 411/1, message_id: 4352, primary: true, handsets: {text: Take cover.MORE}}
  - {cell: 411/1, message_id: 4370, handsets: {text: Stay inside.MORE}}`)))
	return pcap
}

func TestWiresharkReadsEveryNRLayout(t *testing.T) {
	t.Parallel()
	for radio, want := range map[string]struct {
		messages, listings []string // the SIBs in each SI message, and those that each SIB1 lists in turn
		slots              string   // of the first Short Messages
	}{
		// SIB6 and SIB7 stay listed, and silent, for as long as SIB8's window is behind theirs.
		"scs: 30":                         {[]string{"6", "7", "8"}, []string{"2+6+7", "2+6+7+8", "2"}, "SFN 0 slot 0, SFN 1 slot 0, SFN 2 slot 0"},
		"tdd: DDDSU, ns: 4, other_si: []": {[]string{"6", "7", "8"}, []string{"6+7", "6+7+8", ""}, "SFN 0 slot 0, SFN 0 slot 2, SFN 0 slot 6"},
		"scs: 15, si_window: s80, tdd: true, n: quarterT, paging_offset: 1, ns: 2, policy: carousel": {
			[]string{"6+7", "6+8", "8"}, []string{"2+6+7", "2+6+7+8", "2+8", "2"}, "SFN 3 slot 0, SFN 3 slot 1, SFN 7 slot 0"},
		"other_sibs: [[2, 4, 13]], mapping: {sib6: 2, sib7: 2, sib8: 1}, permanent: true, tdd: DDDSUUDDDD": {
			[]string{"2+4+13+8", "6", "6+7", "7"}, []string{"2+4+13+8+6+7"}, "SFN 0 slot 0, SFN 1 slot 0, SFN 2 slot 0"},
	} {
		t.Run(radio, func(t *testing.T) {
			t.Parallel()
			pcap := twoNRWarnings(t, radio)
			testtool.Clean(t, pcap)
			var messages, listings, slots []string
			text := ""
			for _, row := range testtool.Tshark(t, pcap, "frame.comment", "frame.comment", "nr-rrc.sib_TypeAndInfo_item", "nr-rrc.cellIdentity", "nr-rrc.type",
				"data.data", "nr-rrc.warningMessageSegment.decoded_page") {
				switch text += row[5]; {
				case row[4] == "40":
					slots = append(slots, row[0])
				case row[2] == "00066c0010":
					listings = append(listings, sibsAt(t, row[3], 2))
				default:
					messages = append(messages, sibsAt(t, row[1], 2))
				}
			}
			assert.Equal(t, want.messages, slices.Compact(slices.Sorted(slices.Values(messages))))
			assert.Equal(t, want.listings, listings)
			assert.Equal(t, want.slots, strings.Join(slots[:3], ", "))
			assert.Contains(t, text, "Take cover. Go on.")
			assert.Contains(t, text, "Stay inside. Go on.")
		})
	}
}

func replaysAlike(t *testing.T, pcap string) {
	again := filepath.Join(t.TempDir(), "again.pcapng")
	yaml, _, err := replay.Scenario("c", bufio.NewReader(strings.NewReader(contentsOf(t, pcap))), nil, wire.Options{})
	require.NoError(t, err)
	mustPass(t, "--pcap", again, scenarioFile(t, string(yaml)))
	assert.True(t, strings.HasPrefix(contentsOf(t, again), contentsOf(t, pcap)), "%s", yaml)
}

func TestReplaySendsTheSameNRAir(t *testing.T) {
	t.Parallel()
	for _, radio := range []string{
		"scs: 30",
		"scs: 15, si_window: s5, tdd: true, policy: carousel, copies: 3, max_segment: 100, n: oneEighthT, paging_offset: 5, ns: 2, paging_cycle: rf256",
		"tdd: {pattern: DDDSUDDSUU, dl_symbols: 10, ul_symbols: 2}, ns: 4, permanent: true, other_si: []",
		"sib6_periodicity: rf8, sib7_periodicity: rf32, sib8_periodicity: rf64",
		"mapping: {sib6: 3, sib7: 3, sib8: 2}, policy: carousel",
		"other_si: [rf16, rf32], other_sibs: [[2, 3], [10]]",
		"si_window: s160",
	} {
		t.Run(radio, func(t *testing.T) {
			t.Parallel()
			replaysAlike(t, twoNRWarnings(t, radio))
		})
	}
}

func TestReplayOfEveryKindOfNode(t *testing.T) {
	t.Parallel()
	pcap := filepath.Join(t.TempDir(), "out.pcapng")
	mustPass(t, "--pcap", pcap, scenarioFile(t, `
duration: 20s
network:
  plmn: 001-01
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
  ng_enbs: [{id: 412, cells: [{id: 1, tac: 0x010203}]}]
  gnbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 9000, tac: 0x010203}]}, {id: 70000, id_bits: 30, cells: [{id: 3, tac: 7}]}]
steps:
  - write_replace: {message_id: 4370, serial: 1, concurrent: true, period: 5s, broadcasts: 0, text: Stay inside.}
  - {at: 3s, to: gnb, write_replace: {message_id: 4371, serial: 1, concurrent: true, text: Go., area: {tais: [001-01/0x010203]}}}
  - {at: 6s, restart: {cells: [70000/3]}}
  - {at: 9s, kill: {message_id: 4370, serial: 1}}`))
	replaysAlike(t, pcap)
}
