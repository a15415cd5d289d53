package ngap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// MaxRepetitionPeriod is the longest period. NGAP needs no extended one.
const MaxRepetitionPeriod pws.Seconds = 131071

var (
	tai = ie.TAI5GS(true)

	// present is ENUMERATED {true, ...}, which unlike S1AP's has an extension bit.
	present = ap.Type[bool]{
		Read: func(r *ap.Reader, field string) bool {
			if r.Index(field, 1) != 0 {
				r.Unknown()
			}
			return true
		},
		Write: func(w *per.Writer, _ string, _ bool) { w.Bool(false) },
		Show:  ap.Leaf[bool],
	}

	ieMessageIdentifier = ap.NewIE(35, "MessageIdentifier", ie.MessageIdentifier)
	ieSerialNumber      = ap.NewIE(95, "SerialNumber", ie.SerialNumber)
	ieWarningAreaList   = ap.NewIE(122, "WarningAreaList", ie.WarningAreaList5GS(true, ie.NRCGIList(area.MaxEntries), ap.List(tai, area.MaxEntries, ie.TAI5GSBits)))
	iePeriod            = ap.NewIE(87, "RepetitionPeriod", ap.Integer[pws.Seconds](0, int64(MaxRepetitionPeriod)))
	ieBroadcasts        = ap.NewIE(47, "NumberOfBroadcastsRequested", ie.NumberOfBroadcasts)
	ieWarningType       = ap.NewIE(125, "WarningType", ie.WarningType)
	ieSecurityInfo      = ap.NewIE(124, "WarningSecurityInfo", ie.SecurityInfo)
	ieDataCodingScheme  = ap.NewIE(20, "DataCodingScheme", ie.DataCodingScheme)
	ieContents          = ap.NewIE(123, "WarningMessageContents", ie.Contents)
	ieConcurrent        = ap.NewIE(17, "ConcurrentWarningMessageInd", present)
	ieCoordinates       = ap.NewIE(141, "WarningAreaCoordinates", ie.Coordinates)
	ieCompleted         = ap.NewIE(13, "BroadcastCompletedAreaList", results(false))
)

// results has the three forms with E-UTRA cells, and then the three with NR cells.
func results(cancelled bool) ap.Type[area.Results5GS] {
	choice := ap.Choice{Root: 6, Contained: true}
	eutra, nr := ie.ResultForms5GS(tai, area.MaxEntries, false, cancelled), ie.ResultForms5GS(tai, area.MaxEntries, true, cancelled)
	return ap.Type[area.Results5GS]{
		Read: func(r *ap.Reader, field string) area.Results5GS {
			form := choice.Read(r, field)
			if form < 3 {
				return eutra.ReadForm(r, field, form)
			}
			return nr.ReadForm(r, field, form-3)
		},
		Write: func(w *per.Writer, field string, list area.Results5GS) {
			for first := range list.All {
				if first.CGI.IsNR() {
					nr.WriteForm(w, field, list, choice, 3)
					return
				}
				break
			}
			eutra.WriteForm(w, field, list, choice, 0)
		},
		Show: nr.Show,
	}
}

func describeID(v *ap.Visitor, id *pws.ID) {
	ap.Mandatory(v, ieMessageIdentifier, ap.Reject, &id.MessageIdentifier)
	ap.Mandatory(v, ieSerialNumber, ap.Reject, &id.SerialNumber)
}

// WriteReplaceWarningRequest starts or overwrites a broadcast (9.2.8.1). A nil slice is an absent IE.
type WriteReplaceWarningRequest struct {
	pws.ID
	// WarningAreaList may have any form but EPS TAIs.
	WarningAreaList             area.List
	RepetitionPeriod            pws.Seconds
	NumberOfBroadcastsRequested uint16
	WarningType                 pws.Optional[pws.WarningType]
	DataCodingScheme            pws.Optional[pws.DataCodingScheme]
	ConcurrentWarningMessage    bool
	// WarningSecurityInfo is carried, and its receiver ignores it.
	WarningSecurityInfo    []byte
	WarningMessageContents []byte
	WarningAreaCoordinates []byte
	Unknown                []s1ap.RawIE
}

// WriteReplaceFromS1AP returns the request with the same area list and warning as m.
func WriteReplaceFromS1AP(m *s1ap.WriteReplaceWarningRequest) *WriteReplaceWarningRequest {
	return &WriteReplaceWarningRequest{m.ID, m.WarningAreaList, m.Period(), m.NumberOfBroadcastsRequested, m.WarningType, m.DataCodingScheme,
		m.ConcurrentWarningMessage, m.WarningSecurityInfo, m.WarningMessageContents, m.WarningAreaCoordinates, nil}
}

// S1AP is the reverse of WriteReplaceFromS1AP, for code that serves both protocols. S1AP cannot encode every area list.
func (m *WriteReplaceWarningRequest) S1AP() *s1ap.WriteReplaceWarningRequest {
	r := &s1ap.WriteReplaceWarningRequest{ID: m.ID, WarningAreaList: m.WarningAreaList, RepetitionPeriod: m.RepetitionPeriod,
		NumberOfBroadcastsRequested: m.NumberOfBroadcastsRequested, WarningType: m.WarningType, DataCodingScheme: m.DataCodingScheme,
		ConcurrentWarningMessage: m.ConcurrentWarningMessage, WarningSecurityInfo: m.WarningSecurityInfo,
		WarningMessageContents: m.WarningMessageContents, WarningAreaCoordinates: m.WarningAreaCoordinates}
	if m.RepetitionPeriod > s1ap.MaxRepetitionPeriod {
		r.RepetitionPeriod, r.ExtendedRepetitionPeriod = s1ap.MaxRepetitionPeriod, pws.Some(m.RepetitionPeriod)
	}
	return r
}

// Type implements Message.
func (*WriteReplaceWarningRequest) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureWriteReplaceWarning)
}

func (m *WriteReplaceWarningRequest) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieWarningAreaList, ap.Ignore, &m.WarningAreaList, !m.WarningAreaList.Everywhere())
	ap.Mandatory(v, iePeriod, ap.Reject, &m.RepetitionPeriod)
	ap.Mandatory(v, ieBroadcasts, ap.Reject, &m.NumberOfBroadcastsRequested)
	ap.Optional(v, ieWarningType, ap.Ignore, &m.WarningType)
	ap.When(v, ieSecurityInfo, ap.Ignore, &m.WarningSecurityInfo, m.WarningSecurityInfo != nil)
	ap.Optional(v, ieDataCodingScheme, ap.Ignore, &m.DataCodingScheme)
	ap.When(v, ieContents, ap.Ignore, &m.WarningMessageContents, m.WarningMessageContents != nil)
	ap.When(v, ieConcurrent, ap.Reject, &m.ConcurrentWarningMessage, m.ConcurrentWarningMessage)
	ap.When(v, ieCoordinates, ap.Ignore, &m.WarningAreaCoordinates, m.WarningAreaCoordinates != nil)
}

// WriteReplaceWarningResponse says where a warning is being broadcast (9.2.8.2). No list means nowhere.
type WriteReplaceWarningResponse struct {
	pws.ID
	BroadcastCompletedAreaList area.Results5GS
	CriticalityDiagnostics     *s1ap.CriticalityDiagnostics
	Unknown                    []s1ap.RawIE
}

// Type implements Message.
func (*WriteReplaceWarningResponse) Type() s1ap.MessageType {
	return ap.Successful(ProcedureWriteReplaceWarning)
}

func (m *WriteReplaceWarningResponse) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieCompleted, ap.Ignore, &m.BroadcastCompletedAreaList, !m.BroadcastCompletedAreaList.Empty())
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}
