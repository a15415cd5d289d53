package wire

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Read is Receive for people. It gives the IEs that can be read even of an undecodable PDU, and none that is absent.
func (p *Protocol) Read(pdu []byte, o Options) ([]ap.Node, ap.Report) {
	fields, report := p.Receive(pdu, o)
	if fields == nil && report.HasHeader {
		return p.oneByOne(pdu, report.Header, o), report
	}
	return dropAbsent(fields, &report), report
}

// Salvage is Digest for people. Of a faulty PDU it has the warning and the cause if, and only if, they can be read.
func (p *Protocol) Salvage(pdu []byte) Digest {
	d := p.Digest(pdu)
	if d.Problem == "" {
		return d
	}
	var id, serial pws.Optional[uint64]
	fields, _ := p.Read(pdu, Options{})
	d.Cause = ""
	for _, f := range fields {
		n, ok := cells.ParseNumber(f.Value)
		switch FieldKey(f.Name) {
		case "messageidentifier":
			id = pws.Optional[uint64]{Value: n, Present: ok}
		case "serialnumber", "newserialnumber", "oldserialnumber":
			if !serial.Present {
				serial = pws.Optional[uint64]{Value: n, Present: ok}
			}
		case "cause":
			d.Cause = strings.TrimPrefix(f.Value, "protocol/")
		}
	}
	d.Warning = pws.Optional[pws.ID]{Present: id.Present && serial.Present,
		Value: pws.ID{MessageIdentifier: pws.MessageIdentifier(id.Value), SerialNumber: pws.SerialNumber(serial.Value)}}
	return d
}

// FieldKey is a field's name in every protocol, since they differ only in case and hyphens.
func FieldKey(name string) string { return strings.ToLower(strings.ReplaceAll(name, "-", "")) }

// Octets returns a PDU in hex for a log, or the start of a long one.
func Octets(pdu []byte) string {
	const most = 512
	if len(pdu) > most {
		return fmt.Sprintf("%x... (%d octets)", pdu[:most], len(pdu))
	}
	return hex.EncodeToString(pdu)
}

// dropAbsent removes the zero values that stand for missing mandatory IEs.
func dropAbsent(fields []ap.Node, report *ap.Report) []ap.Node {
	remarks := strings.Join(slices.Concat(report.Errors, report.Notes), "\n")
	return slices.DeleteFunc(fields, func(n ap.Node) bool { return strings.Contains(remarks, "("+n.Name+") is missing") })
}

// oneByOne reads the IEs of an undecodable PDU each by itself, and shows in hex those that fail.
func (p *Protocol) oneByOne(pdu []byte, h ap.Header, o Options) (fields []ap.Node) {
	const most = 64
	ies := leadingIEs(pdu)
	if e, _ := ap.Open(pdu, true); len(e.IEs) > len(ies) {
		ies = e.IEs
	}
	for _, ie := range ies[:min(len(ies), most)] {
		var read []ap.Node
		ie.Position = 0
		if alone, err := (ap.Envelope{Header: h, IEs: []ap.RawIE{ie}}).Append(nil); err == nil {
			nodes, report := p.Receive(alone, o)
			read = dropAbsent(nodes, &report)
		}
		if len(read) == 0 {
			read = []ap.Node{{Name: fmt.Sprintf("IE %d (%s)", ie.ID, ie.Criticality), Value: hex.EncodeToString(ie.Value)}}
		}
		fields = append(fields, read...)
	}
	return fields
}

// leadingIEs returns the whole IEs at the start of a PDU whose lengths do not add up, as when it is cut short.
func leadingIEs(pdu []byte) (ies []ap.RawIE) {
	const header = 3 // of the PDU, of its container and of each IE
	length := func(b []byte) (size int, rest []byte) {
		switch {
		case len(b) < header+2 || b[header] >= 0xc0:
			return 0, nil
		case b[header] < 0x80:
			return int(b[header]), b[header+1:]
		}
		return int(binary.BigEndian.Uint16(b[header:]) & 0x3fff), b[header+2:]
	}
	_, b := length(pdu)
	for b = b[min(len(b), header):]; ; {
		size, rest := length(b)
		if rest == nil || size > len(rest) || ap.Criticality(b[2]>>6) > ap.Notify {
			return ies
		}
		ies = append(ies, ap.RawIE{ID: ap.ProtocolIEID(binary.BigEndian.Uint16(b)), Criticality: ap.Criticality(b[2] >> 6), Value: rest[:size]})
		b = rest[size:]
	}
}
