package hextext

import (
	"encoding/hex"
	"regexp"
	"strconv"
)

// cbmLine is a modem's report of a cell broadcast (TS 27.005 4.1): a length, the line's end as it is or as
// logs spell it, and the PDU. In text mode a comma follows the first number.
var cbmLine = regexp.MustCompile(`\+CBM:[ \t]*(\d*)(,?)(?:\s|\\[rn]|<CR>|<LF>)*([[:alnum:]]*)`)

// FromModem reports whether text has +CBM: lines, whose PDUs are cell broadcasts.
func FromModem(text string) bool { return cbmLine.MatchString(text) }

// parseModem reads the PDU of each +CBM: line, and passes over the rest of the modem's talk.
func parseModem(text string) (pdus [][]byte, err error) {
	for _, at := range cbmLine.FindAllStringSubmatchIndex(text, -1) {
		size, err := strconv.Atoi(text[at[2]:at[3]])
		digits := text[at[6]:at[7]]
		switch n := countDigits(digits); {
		case at[5] > at[4]:
			return nil, errorAt(text, at[0], "this +CBM: line is in text mode, which has no PDU; set the modem to AT+CMGF=0")
		case err != nil || size == 0 || n == 0:
			return nil, errorAt(text, at[0], "+CBM: must be followed by a length and, on the next line, the PDU in hex")
		case n < len(digits):
			return nil, errorAt(text, at[6]+n, "%q is not a hex digit; those are 0 to 9 and a to f", digits[n])
		case n%2 == 1 || n/2 < size:
			return nil, errorAt(text, at[6], "+CBM: announces %d octets, and this line has %d hex digits", size, n)
		}
		pdu, _ := hex.DecodeString(digits) // they were counted above
		pdus = append(pdus, pdu)
	}
	return pdus, nil
}
