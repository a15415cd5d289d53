package ap

import "github.com/enbsim/enbsim/internal/wire/per"

// Envelope is a PDU taken apart only as far as its IEs, for building faulty ones.
type Envelope struct {
	Header Header
	IEs    []RawIE
}

// Append encodes the IEs as they stand, in their order, whatever their Position.
func (e Envelope) Append(dst []byte) ([]byte, error) {
	w := per.NewWriter(dst, per.Aligned)
	writeHeader(&w, e.Header)
	body := w.Begin()
	var containers [2][]RawIE
	for _, ie := range e.IEs {
		if ie.Extension {
			containers[1] = append(containers[1], ie)
		} else {
			containers[0] = append(containers[0], ie)
		}
	}
	w.Bool(false)
	w.Bool(containers[1] != nil)
	for least, ies := range containers {
		if len(ies) >= least {
			w.Count("IEs", len(ies), least, maxIEs)
		}
		for _, ie := range ies {
			writeRaw(&w, ie)
		}
	}
	w.End(body)
	return w.Bytes()
}

// Open takes a PDU apart as far as its IEs. extensible says that its message may have an extension container.
func Open(pdu []byte, extensible bool) (Envelope, error) {
	r := per.NewReader(per.Span{Bytes: pdu}, per.Aligned)
	h, body, _ := readHeader(&r)
	if !r.OK() {
		return Envelope{}, r.Err()
	}
	fields, err := readBody(nil, body, extensible)
	e := Envelope{Header: h}
	for i, f := range fields {
		e.IEs = append(e.IEs, RawIE{f.id, f.criticality, f.value.Bytes, i, f.extension})
	}
	return e, err
}
