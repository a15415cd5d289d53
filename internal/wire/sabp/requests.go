package sabp

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Target is what every request has. Load Query and Reset name no message, and leave ID out.
type Target struct {
	// ID holds the New Serial Number of a Write-Replace, and otherwise the Old one.
	pws.ID
	ServiceAreas []SAI
	Unknown      []ap.RawIE
}

func (t *Target) target() *Target { return t }

// TargetOf returns the target of m if it is a request, and otherwise nil.
func TargetOf(m Message) *Target {
	if request, ok := m.(interface{ target() *Target }); ok {
		return request.target()
	}
	return nil
}

// NamesMessage reports whether the messages of a procedure carry an identifier and a serial number.
func NamesMessage(p ap.ProcedureCode) bool {
	return p == ProcedureWriteReplace || p == ProcedureKill || p == ProcedureMessageStatusQuery
}

func describeID(v *ap.Visitor, id *pws.ID, serial *ap.IE[pws.SerialNumber]) {
	ap.Mandatory(v, ieMessageIdentifier, ap.Reject, &id.MessageIdentifier)
	ap.Mandatory(v, serial, ap.Reject, &id.SerialNumber)
}

func (t *Target) describeAreas(v *ap.Visitor) {
	v.Begin(&t.Unknown)
	ap.Mandatory(v, ieServiceAreas, ap.Reject, &t.ServiceAreas)
}

func (t *Target) describeOld(v *ap.Visitor) {
	v.Begin(&t.Unknown)
	describeID(v, &t.ID, ieOldSerialNumber)
	ap.Mandatory(v, ieServiceAreas, ap.Reject, &t.ServiceAreas)
}

// WriteReplace starts a broadcast, or replaces the one that OldSerialNumber names (9.1.3).
type WriteReplace struct {
	Target
	OldSerialNumber  pws.Optional[pws.SerialNumber]
	Category         pws.Optional[Category]
	RepetitionPeriod pws.Seconds
	// NumberOfBroadcastsRequested is 0 for a message that goes on until it is stopped.
	NumberOfBroadcastsRequested uint16
	DataCodingScheme            pws.DataCodingScheme
	Content                     Content

	WarningSecurityInfo []byte
	PagingETWS          bool
	WarningType         pws.Optional[pws.WarningType]
	// ContentNotValid has the RNC ignore the content, the period and the number of broadcasts.
	ContentNotValid bool
}

// OmitContent marks the content as not valid. The IE stays mandatory, so it holds one empty page.
func (m *WriteReplace) OmitContent() {
	m.Content, m.ContentNotValid = Content{Octets: append([]byte{1}, make([]byte, PageSize)...)}, true
}

func (m *WriteReplace) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID, ieNewSerialNumber)
	ap.Optional(v, ieOldSerialNumber, ap.Ignore, &m.OldSerialNumber)
	ap.Mandatory(v, ieServiceAreas, ap.Reject, &m.ServiceAreas)
	ap.Optional(v, ieCategory, ap.Ignore, &m.Category)
	ap.Mandatory(v, iePeriod, ap.Reject, &m.RepetitionPeriod)
	ap.Mandatory(v, ieBroadcasts, ap.Reject, &m.NumberOfBroadcastsRequested)
	ap.Mandatory(v, ieDataCodingScheme, ap.Reject, &m.DataCodingScheme)
	ap.Mandatory(v, ieContent, ap.Reject, &m.Content)
	v.Extensions()
	ap.When(v, ieSecurityInfo, ap.Ignore, &m.WarningSecurityInfo, len(m.WarningSecurityInfo) > 0)
	ap.When(v, iePaging, ap.Ignore, &m.PagingETWS, m.PagingETWS)
	ap.Optional(v, ieWarningType, ap.Ignore, &m.WarningType)
	ap.When(v, ieNotValid, ap.Ignore, &m.ContentNotValid, m.ContentNotValid)
}

type (
	// Kill stops a broadcast (9.1.6).
	Kill struct{ Target }
	// LoadQuery asks for the spare bandwidth of areas (9.1.9).
	LoadQuery struct{ Target }
	// MessageStatusQuery asks how often a message has gone out (9.1.12).
	MessageStatusQuery struct{ Target }
	// Reset ends all broadcasting in areas (9.1.15).
	Reset struct{ Target }
)

func (m *Kill) describe(v *ap.Visitor)               { m.describeOld(v) }
func (m *LoadQuery) describe(v *ap.Visitor)          { m.describeAreas(v) }
func (m *MessageStatusQuery) describe(v *ap.Visitor) { m.describeOld(v) }
func (m *Reset) describe(v *ap.Visitor)              { m.describeAreas(v) }

// Restart tells the CBC that areas can broadcast again (9.1.18).
type Restart struct {
	ServiceAreas []SAI
	// Recovery means DataLost when it is absent.
	Recovery pws.Optional[Recovery]
	Unknown  []ap.RawIE
}

func (m *Restart) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeIndicated(v, &m.ServiceAreas)
	ap.Optional(v, ieRecovery, ap.Ignore, &m.Recovery)
}

// Failure tells the CBC that areas cannot broadcast (9.1.19).
type Failure struct {
	ServiceAreas []SAI
	Unknown      []ap.RawIE
}

func (m *Failure) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeIndicated(v, &m.ServiceAreas)
}

func describeIndicated(v *ap.Visitor, areas *[]SAI) {
	ap.Mandatory(v, ieServiceAreas, ap.Ignore, areas)
}

func (*WriteReplace) Type() ap.MessageType       { return ap.Initiating(ProcedureWriteReplace) }
func (*Kill) Type() ap.MessageType               { return ap.Initiating(ProcedureKill) }
func (*LoadQuery) Type() ap.MessageType          { return ap.Initiating(ProcedureLoadStatusEnquiry) }
func (*MessageStatusQuery) Type() ap.MessageType { return ap.Initiating(ProcedureMessageStatusQuery) }
func (*Reset) Type() ap.MessageType              { return ap.Initiating(ProcedureReset) }
func (*Restart) Type() ap.MessageType            { return ap.Initiating(ProcedureRestartIndication) }
func (*Failure) Type() ap.MessageType            { return ap.Initiating(ProcedureFailureIndication) }
func (*ErrorIndication) Type() ap.MessageType    { return ap.Initiating(ProcedureErrorIndication) }
