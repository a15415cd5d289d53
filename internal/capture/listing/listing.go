// Package listing is what enbsim decode prints: PDUs in hex or the messages of a capture, explained, with repeats folded.
package listing

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/explain"
)

// entry is a PDU explained, and its place if it is from a capture.
type entry struct {
	*Place
	*explain.Result
	brief bool // whether one line says enough
	like  int  // the frame in which the same was first shown, or 0
}

// Hex prints PDUs in a format, or each in the one that fits it if format is nil. It prints none if one is unclear.
func Hex(pdus [][]byte, format *explain.Format, o explain.Options, p *Printer) error {
	results := make([]*explain.Result, len(pdus))
	for i, pdu := range pdus {
		var err error
		if format != nil {
			results[i] = format.Decode(pdu, o)
		} else if results[i], err = explain.Guess(pdu, o); err != nil && len(pdus) > 1 {
			return fmt.Errorf("PDU %d of %d: %w", i+1, len(pdus), err)
		} else if err != nil {
			return err
		}
	}
	explain.JoinPages(results)
	for _, r := range results {
		p.print(&entry{Result: r})
	}
	return p.Close(nil)
}
