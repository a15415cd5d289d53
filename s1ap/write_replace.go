package s1ap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/pws"
)

// MaxRepetitionPeriod is the longest period that needs no Extended Repetition Period.
const MaxRepetitionPeriod pws.Seconds = 4095

var (
	tai = ie.TAI(true)

	ieMessageIdentifier = ap.NewIE(111, "MessageIdentifier", ie.MessageIdentifier)
	ieSerialNumber      = ap.NewIE(112, "SerialNumber", ie.SerialNumber)
	ieWarningAreaList   = ap.NewIE(113, "WarningAreaList", ie.WarningAreaList(tai))
	iePeriod            = ap.NewIE(114, "RepetitionPeriod", ap.Integer[pws.Seconds](0, int64(MaxRepetitionPeriod)))
	iePeriodRelease8    = ap.NewIE(114, "RepetitionPeriod", ap.Integer[pws.Seconds](0, 4096))
	ieExtendedPeriod    = ap.NewIE(144, "ExtendedRepetitionPeriod", ie.ExtendedRepetitionPeriod)
	ieBroadcasts        = ap.NewIE(115, "NumberOfBroadcastsRequested", ie.NumberOfBroadcasts)
	ieWarningType       = ap.NewIE(116, "WarningType", ie.WarningType)
	ieSecurityInfo      = ap.NewIE(117, "WarningSecurityInfo", ie.SecurityInfo)
	ieDataCodingScheme  = ap.NewIE(118, "DataCodingScheme", ie.DataCodingScheme)
	ieContents          = ap.NewIE(119, "WarningMessageContents", ie.Contents)
	ieConcurrent        = ap.NewIE(142, "ConcurrentWarningMessageIndicator", ap.True())
	ieCoordinates       = ap.NewIE(286, "WarningAreaCoordinates", ie.Coordinates)
	ieCompleted         = ap.NewIE(120, "BroadcastCompletedAreaList", ie.ResultForms(tai, false).Choice())
)

func describeID(v *ap.Visitor, id *pws.ID) {
	ap.Mandatory(v, ieMessageIdentifier, Reject, &id.MessageIdentifier)
	ap.Mandatory(v, ieSerialNumber, Reject, &id.SerialNumber)
}

// WriteReplaceWarningRequest starts or overwrites a broadcast (9.1.13.1). A nil slice is an absent IE.
type WriteReplaceWarningRequest struct {
	pws.ID
	WarningAreaList             area.List
	RepetitionPeriod            pws.Seconds
	ExtendedRepetitionPeriod    pws.Optional[pws.Seconds]
	NumberOfBroadcastsRequested uint16
	WarningType                 pws.Optional[pws.WarningType]
	DataCodingScheme            pws.Optional[pws.DataCodingScheme]
	ConcurrentWarningMessage    bool
	WarningSecurityInfo         []byte
	WarningMessageContents      []byte
	WarningAreaCoordinates      []byte
	Unknown                     []RawIE
}

// Type implements Message.
func (*WriteReplaceWarningRequest) Type() MessageType {
	return ap.Initiating(ProcedureWriteReplaceWarning)
}

// Period returns the period that applies: the extended one if it is present (8.12.1.2).
func (m *WriteReplaceWarningRequest) Period() pws.Seconds {
	return m.ExtendedRepetitionPeriod.Or(m.RepetitionPeriod)
}

func (m *WriteReplaceWarningRequest) describe(v *ap.Visitor) {
	period := iePeriod
	if v.Release() == 8 {
		period = iePeriodRelease8
	}
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieWarningAreaList, Ignore, &m.WarningAreaList, !m.WarningAreaList.Everywhere())
	ap.Mandatory(v, period, Reject, &m.RepetitionPeriod)
	if v.Since(9) {
		ap.Optional(v, ieExtendedPeriod, Reject, &m.ExtendedRepetitionPeriod)
	}
	ap.Mandatory(v, ieBroadcasts, Reject, &m.NumberOfBroadcastsRequested)
	ap.Optional(v, ieWarningType, Ignore, &m.WarningType)
	ap.When(v, ieSecurityInfo, Ignore, &m.WarningSecurityInfo, m.WarningSecurityInfo != nil)
	ap.Optional(v, ieDataCodingScheme, Ignore, &m.DataCodingScheme)
	ap.When(v, ieContents, Ignore, &m.WarningMessageContents, m.WarningMessageContents != nil)
	if v.Since(9) {
		ap.When(v, ieConcurrent, Reject, &m.ConcurrentWarningMessage, m.ConcurrentWarningMessage)
	}
	if v.Since(15) {
		ap.When(v, ieCoordinates, Ignore, &m.WarningAreaCoordinates, m.WarningAreaCoordinates != nil)
	}
}

// WriteReplaceWarningResponse says where a warning is being broadcast (9.1.13.2). No list means nowhere.
type WriteReplaceWarningResponse struct {
	pws.ID
	BroadcastCompletedAreaList area.Results
	CriticalityDiagnostics     *CriticalityDiagnostics
	Unknown                    []RawIE
}

// Type implements Message.
func (*WriteReplaceWarningResponse) Type() MessageType {
	return ap.Successful(ProcedureWriteReplaceWarning)
}

func (m *WriteReplaceWarningResponse) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieCompleted, Ignore, &m.BroadcastCompletedAreaList, !m.BroadcastCompletedAreaList.Empty())
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}
