package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/files/diag"
)

const (
	oneCell = "network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1}, {id: 2, tac: 1}]}]}\n"
	request = "write_replace: {message_id: 1, serial: 1, text: a}"
)

var beside = fstest.MapFS{
	"good.yaml": {Data: []byte("plmn: 001-01\nenbs: [{id: 1, cells: [{id: 1, tac: 1}]}]\n")},
	"bad.yaml":  {Data: []byte("plmn: 001-01\nenbs: [{id: 1, cells: [{id: 1, tac: 70000}]}]\n")},
}

// Each file must give exactly the mistakes listed, so a false one that follows from another fails the case.
var mistakes = []struct {
	name, text string
	want       []string
}{
	{"empty", "# nothing\n", []string{"s.yaml:1:1: the file is empty"}},
	{"tabs", "steps:\n\t- a\n", []string{"indent with spaces"}},
	{"no space after a colon", "name: a\nduration:5s\nsteps: []\n", []string{"2:10: this is not YAML: a key's colon needs"}},
	{"no-break space after a colon", "name:\u00a0a\nduration: 5s\n", []string{"1:6: this is not YAML: a key's colon needs"}},
	{"fence", "```yaml\nname: a\n```\n", []string{"remove the Markdown fence"}},
	{"two documents", oneCell + "---\nname: a\n", []string{"a second YAML document"}},
	{"control character", "name: a\x1b\n", []string{"1:8: YAML forbids the character U+001B"}},
	{"XML", "<?xml version=\"1.0\"?>\n<alert/>\n", []string{"1:1: this is XML, not YAML"}},
	{"a key one level too high", oneCell + "expect: [{cell: 1/1, alerted_within: 4s}]", []string{`no key "alerted_within"; it goes under handsets or handset`}},
	{"a comma in a text", oneCell + "steps: [{write_replace: {message_id: 1, serial: 1, text: Leave now, go north}}]", []string{`no key "go north"; inside { } a comma ends`}},
	{"escape in a key", oneCell + `"\e[2J": 1`, []string{`no key "\x1b[2J"`}},
	{"later version", oneCell + "version: 2", []string{"2:10: version: this file has format version 2"}},
	{"key twice", oneCell + "name: a\nname: b", []string{"3:1: name is given twice"}},
	{"three at once", oneCell + "duration: 5\nsteps: [{kill: {all: maybe}}]\nexpect: [{cell: 1/9, silent: true}]",
		[]string{`2:11: duration: "5" is not a time`, `3:22: all: "maybe" is not true or false`, "4:17: the network has no cell 1/9"}},
	{"misspelt duration", oneCell + "durration: 200s\nexpect: [{cell: 1/1, to: 100s, silent: true}]", []string{"2:1: the scenario has no key \"durration\"; did you mean duration?"}},
	{"misspelt network", "netwrk: good.yaml\nexpect: [{cell: 1/1, silent: true}]", []string{"did you mean network?"}},
	{"misspelt cells", "network: {plmn: 001-01, enbs: [{id: 1, cels: []}]}\nexpect: [{cell: 1/1, silent: true}]", []string{"did you mean cells?"}},
	{"misspelt handsets", oneCell + "handset: [{name: a, cell: 1/1}]\nexpect: [{handset: {name: a, alerts: 1}}]", []string{"did you mean handsets?"}},
	{"misspelt text", oneCell + "steps: [{write_replace: {message_id: 1, serial: 1, txet: a, language: en}}]", []string{"did you mean text?"}},
	{"misspelt action", oneCell + "steps: [{kil: {}, expect: {diagnostics: serial}}]", []string{"did you mean kill?"}},
	{"bad time hides the end", oneCell + "steps: [{at: 100, raw: 00}]\nexpect: [{cell: 1/1, to: 100s, silent: true}]", []string{`"100" is not a time`}},
	{"days and a bare number", oneCell + "duration: 1d5", []string{`"1d5" is not a time`}},
	{"bad hex", oneCell + "steps: [{raw: 0z, expect: {diagnostics: serial}}]", []string{"is not a hex digit"}},
	{"handset in no cell", oneCell + "handsets: [{name: a, cell: 1/9}]\nexpect: [{cell: 1/2, handset: {name: a, alerts: 1}}]", []string{"no cell 1/9"}},
	{"no such handset", oneCell + "expect: [{handset: {name: a, alerts: 1}}]", []string{`no handset is called "a"`}},
	{"empty serial", oneCell + "steps: [{kill: {message_id: 1, serial: {}}}]", []string{"serial is empty"}},
	{"count twice", oneCell + "steps: [{kill: {all: true}, expect: {cancelled: {1/1: 5, 1/1: 0}}}]", []string{`has "1/1" twice`}},
	{"count twice, spelt otherwise", oneCell + "steps: [{kill: {all: true}, expect: {cancelled: {1/1: 5, 1/01: 0}}}]", []string{"has cell 1/1 twice"}},
	{"step after the end", oneCell + "duration: 1s\nsteps: [{at: 2s, " + request + "}]", []string{"3:14: this step is at 2s"}},
	{"two actions", oneCell + "steps: [{raw: 00, " + request + "}]", []string{"it can have only one"}},
	{"checks nothing", oneCell + "expect: [{cell: 1/1}]", []string{"checks nothing"}},
	{"range of everything", oneCell + "expect: [{cell: 1/1, broadcasts: 0..}]", []string{"cannot fail"}},
	{"no cells", oneCell + "expect: [{cell: [], silent: true}]", []string{"the list is empty"}},
	{"a TAI with no cell", oneCell + "expect: [{tai: [001-01/1, 001-001/1], silent: true}]", []string{"2:27: no cell of the network is in tracking area 001-001/1"}},
	{"an EAI with no cell", oneCell + "expect: [{eai: 130001, broadcasts: 0}]", []string{"2:16: no cell of the network is in emergency area 130001"}},
	{"an answer's area with no cell", oneCell + "steps: [{" + request + ", expect: {completed: [eai:130001]}}]", []string{"no cell of the network is in emergency area"}},
	{"no TAIs", oneCell + "expect: [{tai: [], broadcasts: 0}]", []string{"the list is empty"}},
	{"no EAIs", oneCell + "expect: [{cell: 1/1, eai: , broadcasts: 0}]", []string{"the list is empty"}},
	{"a bad TAI", oneCell + "expect: [{cell: tai:7, silent: true}]", []string{"not a TAI"}},
	{"one handset in an area", oneCell + "handsets: [{name: a, cell: 1/1}]\nexpect: [{tai: 001-01/1, handset: {name: a, alerts: 1}}]", []string{"write handsets"}},
	{"a name that needs lenient", "network: {plmn: 001-01, enbs: [{id: 1, name: A_1, cells: [{id: 1, tac: 1}]}]}", []string{"give the network lenient: true"}},
	{"an escape in a name", `network: {plmn: 001-01, lenient: true, enbs: [{id: 1, name: "A\e", cells: [{id: 1, tac: 1}]}]}`, []string{`'\x1b' is not allowed`}},
	{"in the network file", "network: bad.yaml", []string{"bad.yaml:2:37: tac:"}},
	{"no network file", "network: absent.yaml", []string{"1:10: cannot read the network"}},
	{"nesting", "a: " + strings.Repeat("[", 5000), []string{"deeper than the limit of 64"}},
	{"self-merge", oneCell + "steps: [&a {<<: *a}]", []string{"a mapping merges itself"}},
	{"steps", oneCell + "steps: [" + strings.Repeat("a,", 100_001) + "]", []string{"100001 items, over the limit of 100000"}},
	{"items", "x-a: [" + strings.Repeat("a,", 2_000_000) + "]", []string{"over the limit of 2000000"}},
	{"aliases", oneCell + "x-a: &a " + strings.Repeat("0", 1<<20) + "\nconformance: [&c {clause: *a, basis: choice, requirement: a}" + strings.Repeat(", *c", 70) + "]", []string{"over the limit of 64 MiB"}},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		t.Run(c.name, func(t *testing.T) {
			_, err := Parse(beside, "s.yaml", []byte(c.text))
			var got diag.Problems
			require.ErrorAs(t, err, &got)
			require.Len(t, got, len(c.want), "%v", err)
			for i, want := range c.want {
				assert.Contains(t, got[i].Error(), want)
			}
		})
	}
}

func TestNamesInAnyCase(t *testing.T) {
	const text = oneCell + "steps: [{write_replace: {message_id: tsunami, serial: 1, warning_type: tsunami}}]"
	want, err := Parse(beside, "s.yaml", []byte(text))
	require.NoError(t, err)
	got, err := Parse(beside, "s.yaml", []byte(strings.ReplaceAll(text, "tsunami", "Tsunami")))
	require.NoError(t, err)
	assert.Equal(t, want.Steps, got.Steps)
}

func TestTimes(t *testing.T) {
	for text, want := range map[string]cells.Time{"1.5s": 1500, "2m": 120_000, "1d": 86_400_000, "1d5s": 86_405_000} {
		got, err := ParseTime(text)
		require.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
}

func TestConcernedWithNoCellInTheAreaIsNoENB(t *testing.T) {
	s, err := Parse(beside, "s.yaml", []byte(oneCell+"steps: [{enb: concerned, kill: {all: true, area: {tais: 001-01/9}}}]"))
	require.NoError(t, err)
	assert.Equal(t, []int{}, s.Steps[0].ENBs)
}

func TestEncodingsReadTheSame(t *testing.T) {
	text := oneCell + "steps:\n- write_replace:\n    message_id: 1\n    serial: 1\n    text: |\n      地震\n      です\n"
	want, err := Parse(beside, "s.yaml", []byte(text))
	require.NoError(t, err)
	windows := "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")
	var little, big []byte
	for _, u := range utf16.Encode([]rune(windows)) {
		little, big = append(little, byte(u), byte(u>>8)), append(big, byte(u>>8), byte(u))
	}
	for _, data := range [][]byte{[]byte(windows), little, big} {
		got, err := Parse(beside, "s.yaml", data)
		require.NoError(t, err)
		assert.Equal(t, want.Steps, got.Steps)
	}
}

func examples(t testing.TB) (texts []string) {
	files, _ := filepath.Glob("../../scenarios/*.yaml")
	require.NotEmpty(t, files)
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(t, err)
		texts = append(texts, string(data))
	}
	return texts
}

// readsOrSaysWhere passes over generated networks, which take time in proportion to a number in the file.
func readsOrSaysWhere(t *testing.T, text string) {
	if strings.Contains(strings.ReplaceAll(text, "\x00", ""), "generate") {
		return
	}
	_, err := Parse(beside, "s.yaml", []byte(text))
	if problems, ok := err.(diag.Problems); ok {
		for _, p := range problems {
			require.Positive(t, p.Line, "%v in\n%s", p, text)
			require.NotContains(t, p.Error(), "\x1b")
		}
	} else if err != nil {
		require.ErrorIs(t, err, ErrNetworkFile)
	}
}

func TestEveryWordOfTheExamplesSpoilt(t *testing.T) {
	for _, text := range examples(t) {
		text = text[strings.Index(text, "\nname:"):]
		for at, end := 0, 0; end < len(text); at = end + 1 {
			end = at + strings.IndexAny(text[at:]+" ", " \n,:[]{}")
			for _, odd := range []string{"", "[]", "{}", "x", "99999999999", fmt.Sprint(text[at:end], "z")} {
				if end > at {
					readsOrSaysWhere(t, text[:at]+odd+text[end:])
				}
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range examples(f) {
		f.Add(text)
	}
	for _, c := range mistakes {
		if len(c.text) < 1000 {
			f.Add(c.text)
		}
	}
	f.Fuzz(func(t *testing.T, data string) {
		// A few octets may rightly ask for a large network.
		if !strings.Contains(data, "generate") {
			testtool.InProportion(t, len(data))
		}
		readsOrSaysWhere(t, data)
	})
}
