package sib

import "github.com/enbsim/enbsim/internal/wire/per"

// Paging holds the flags of a Paging message.
type Paging struct {
	SystemInfoModification bool
	ETWS                   bool // etws-Indication
	CMAS                   bool // cmas-Indication-r9
}

// Append encodes the PCCH message, with no paging record.
func (p Paging) Append(dst []byte) []byte {
	w := per.NewWriter(dst, per.Unaligned)
	w.Bits(0, 2) // c1, no pagingRecordList
	w.Bool(p.SystemInfoModification)
	w.Bool(p.ETWS)
	if w.Bool(p.CMAS); p.CMAS {
		w.Bits(0b0110, 4) // v890 with only its extension, v920 with only the flag
	}
	out, _ := w.Bytes() // flags have no range to be outside
	return out
}

// DecodePCCH reads a PCCH message, and counts the paging records that it reads past.
func DecodePCCH(pdu []byte) (p Paging, records int, err error) {
	r := per.NewReader(per.Span{Bytes: pdu}, per.Unaligned)
	if r.Bool("PCCH-MessageType") {
		r.Failf("PCCH-MessageType", "a message class extension, not Paging")
	}
	hasRecords := r.Bool("pagingRecordList")
	p.SystemInfoModification = r.Bool("systemInfoModification")
	p.ETWS = r.Bool("etws-Indication")
	v890 := r.Bool("nonCriticalExtension")
	if hasRecords {
		records = r.Count("pagingRecordList", 1, 16, 28)
		for range records {
			skipPagingRecord(&r)
		}
	}
	if v890 {
		late, v920 := r.Bool("lateNonCriticalExtension"), r.Bool("nonCriticalExtension")
		if late {
			r.Open("lateNonCriticalExtension")
		}
		p.CMAS = v920 && r.Bool("cmas-Indication-r9")
	}
	if !r.OK() {
		return Paging{}, 0, r.Err()
	}
	return p, records, nil
}

func skipPagingRecord(r *per.Reader) {
	extended := r.Bool("PagingRecord")
	switch r.Index("ue-Identity", 2) {
	case 0:
		r.Bits("s-TMSI", 40)
	case 1:
		for range r.Count("imsi", 6, 21, 4) {
			r.Int("IMSI-Digit", 0, 9)
		}
	default:
		r.Open("ue-Identity")
	}
	r.Bool("cn-Domain")
	if extended {
		r.Additions("PagingRecord", nil)
	}
}
