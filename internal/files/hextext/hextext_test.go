package hextext

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
)

var pasted = map[string]string{
	"00 2B\t00\n0f":                      "002b000f",
	"00:2b:00-0f":                        "002b000f",
	"0x002b000f":                         "002b000f",
	`b'\x00\x2b' "\x00\x0f"`:             "002b000f",
	"0x0, 0x2b, 0x0, 0xf,":               "002b000f",
	"0000 0076 0000 0800":                "0000007600000800",
	"0024 00 7e":                         "0024007e",
	"0011223344556677889\n9aa # the end": "00112233445566778899aa",
	"static const unsigned char pkt1[3] = { /* face } */\n0x00, 0x2b, // bad\n0x61 };\nchar b[] = {0xff};": "002b61 ff",
	"0000   61 62                                             ab":                                          "6162",
	"0000  61 62  ab":           "6162",
	"0000 61 62 ab":             "6162ab",
	"00000000: 6361 6665  cafe": "63616665",
	"0000   ff 62   ab":         "ff62", // the hex was edited, and the column not
	"0030   00 01 02 03 04 05 06 07  08 09   ........ ..":                                      "00010203040506070809",
	"0000 00 31 32 .12\n0003 61 62 ab":                                                         "0031326162",
	"\t0x0000:  4500 0030  E..0\n\t0x0004:  3132       12":                                     "450000303132",
	"12:00:01.5 [S1AP] [D] Tx S1AP SDU\n      0000: 00 11\n      0002: 22\nRx\n   0000: 20 11": "001122 2011",
}

func TestHexAsPeoplePasteIt(t *testing.T) {
	for text, want := range pasted {
		pdus, err := Parse(text)
		require.NoError(t, err, text)
		assert.Equal(t, "["+want+"]", fmt.Sprintf("%x", pdus), text)
	}
}

func TestBadHexNamesThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"00 11\n22 3g":              "line 2, column 5: 'g' is not a hex digit",
		"00 112 33":                 "line 1, column 4: this group has an odd number",
		"{0, 36, 0}":                "line 1, column 5: in an array, 36 is not hex",
		"x = {0x00,":                "line 1, column 5: this { is not closed",
		"0000: 00 11\n0020: 22":     "line 2, column 1: the offset 0020 does not follow from the 2 octets",
		"0000: 00 1x 22":            "line 1, column 10:",
		"0000: 00 11\n22 33":        "line 2, column 1: this line of the dump has no offset",
		"0000000 2b00 0f00\n000004": "use od -An -tx1",
		"0000: 00\n*\n":             "ends after a *",
		"0000: 00\n*\n7fffffffff":   "over the limit of 2 MiB",
		" \n":                       "there is no hex",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, want, text)
	}
}

// samples have characters that look like hex, blanks, frames and repeated lines, at every length of last line.
func samples() (all [][]byte) {
	random := testtool.Rand(1, 2)
	for size := 1; size <= 36; size++ {
		alphabet := []string{"abcdef0123", "ab 12", "a1 |<>.\x00\xff"}[size%3]
		b := make([]byte, size)
		for i := range b {
			b[i] = alphabet[random.IntN(len(alphabet))]
		}
		all = append(all, b)
	}
	return append(all, append(make([]byte, 70), 1), make([]byte, 64))
}

func TestDumpsOfRealTools(t *testing.T) {
	for _, b := range samples() {
		pdus, err := Parse(hex.Dump(b))
		require.NoError(t, err)
		assert.Equal(t, [][]byte{b}, pdus)
	}
	for _, command := range []string{"xxd", "xxd -g1", "xxd -i", "hexdump -C", "od -Ax -tx1z", "od -tx1", "od -An -tx1 -v"} {
		t.Run(command, func(t *testing.T) {
			words := strings.Fields(command)
			program := testtool.Need(t, words[0])
			for _, b := range samples() {
				c := exec.Command(program, words[1:]...)
				c.Stdin = bytes.NewReader(b)
				dump, err := c.Output()
				require.NoError(t, err)
				pdus, err := Parse(string(dump))
				require.NoError(t, err, "%s", dump)
				assert.Equal(t, [][]byte{b}, pdus, "%s", dump)
			}
		})
	}
}

func TestAStarIsRefusedBeforeItsOctetsAreMade(t *testing.T) {
	const row = "00000000  00 01 02 03\n*\n"
	testtool.InProportion(t, 0)
	for _, text := range []string{row + "00fffff0\n", row + "7fffffffffffffff\n", strings.Repeat(row+"00100000\n", 3)} {
		_, err := Parse(text)
		require.ErrorContains(t, err, "the * lines stand for over the limit of 2 MiB")
	}
}

func FuzzParseHex(f *testing.F) {
	f.Add("00000000  00 01 02 03\n*\n001ffff0  00\n")
	for text := range pasted {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		testtool.InProportion(t, len(text))
		if pdus, err := Parse(text); err == nil {
			require.NotEmpty(t, pdus[0])
		}
		if b := []byte(text); len(b) > 0 {
			pdus, err := Parse(hex.Dump(b))
			require.NoError(t, err)
			require.Equal(t, [][]byte{b}, pdus)
		}
	})
}

func TestModemLines(t *testing.T) {
	for _, text := range []string{
		"AT+CNMI=2,0,2\r\nOK\r\n\r\n+CBM: 3\r\n00AB01\r\n\r\n+CREG: 1\r\n+CBM:2\r\n0203\r\n",
		`[ttyUSB2] <-- '<CR><LF>+CBM: 3<CR><LF>00ab01<CR><LF>' "\r\n+CBM: 2\r\n0203\r\n"`,
		"+CBM: 3 00ab01 +CBM: 2 0203",
	} {
		pdus, err := Parse(text)
		require.NoError(t, err, text)
		assert.Equal(t, [][]byte{{0, 0xab, 1}, {2, 3}}, pdus, text)
	}
	for text, want := range map[string]string{
		"+CBM: 12288,4370,1,1,1\nFlood": "line 1, column 1: this +CBM: line is in text mode",
		"OK\n+CBM: 88\n0011":            "line 3, column 1: +CBM: announces 88 octets, and this line has 4 hex digits",
		"+CBM: 2\n00g1":                 "line 2, column 3: 'g' is not a hex digit",
		"+CBM: 88\n+CBM: 1\n00":         "line 1, column 1: +CBM: must be followed by",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, want)
	}
}
