package sbcap

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

type (
	// Warning is the part of a Write-Replace Warning Request that goes on to the eNBs. Unknown holds SBc-AP's IEs.
	Warning s1ap.WriteReplaceWarningRequest
	// Kill is the part of a Stop Warning Request that goes on to the eNBs. KillAllWarningMessages is the Stop-All Indicator.
	Kill s1ap.KillRequest
)

// Delivery is the part of either request that is for its receiver alone.
type Delivery struct {
	// ListOfTAIs picks eNBs, where the Warning Area List picks cells.
	ListOfTAIs []cells.TAI
	OMCID      []byte
	// SendIndication asks for the eNBs' results.
	SendIndication bool

	ListOf5GSTAIs []cells.TAI5GS
	// WarningAreaList5GS has E-UTRA cells, NR cells, EAIs, or a single 5GS TAI.
	WarningAreaList5GS area.List
	// RATSelector5GS says that the request is for gNBs. Without it a PWS-IWF sends it to ng-eNBs alone.
	RATSelector5GS bool
}

func (d *Delivery) describeTarget(v *ap.Visitor, id *pws.ID, where *area.List) {
	describeID(v, id)
	list(v, ieListOfTAIs, ap.Reject, &d.ListOfTAIs)
	ap.When(v, ieWarningAreaList, ap.Ignore, where, !where.Everywhere())
}

func (d *Delivery) describeTarget5GS(v *ap.Visitor) {
	v.Extensions()
	list(v, ieListOf5GSTAIs, ap.Ignore, &d.ListOf5GSTAIs)
	ap.When(v, ieWarningAreaList5GS, ap.Ignore, &d.WarningAreaList5GS, !d.WarningAreaList5GS.Everywhere())
}

// has5GS also counts an address whose value is from a later release, and so is left encoded.
func (d *Delivery) has5GS(unknown []s1ap.RawIE) bool {
	return len(d.ListOf5GSTAIs) > 0 || !d.WarningAreaList5GS.Everywhere() || d.RATSelector5GS ||
		slices.ContainsFunc(unknown, func(f s1ap.RawIE) bool { return f.ID >= ieListOf5GSTAIs.ID && f.ID <= ieRATSelector.ID })
}

func (d *Delivery) hasEPS(where area.List, unknown []s1ap.RawIE) bool {
	return len(d.ListOfTAIs) > 0 || !where.Everywhere() ||
		slices.ContainsFunc(unknown, func(f s1ap.RawIE) bool { return f.ID == ieWarningAreaList.ID || f.ID == ieGlobalENBID.ID })
}

// WriteReplaceWarningRequest starts or overwrites a broadcast (4.3.4.2.1).
type WriteReplaceWarningRequest struct {
	Warning
	Delivery
	GlobalENBID     pws.Optional[cells.GlobalENBID]
	GlobalRANNodeID pws.Optional[cells.GlobalRANNodeID]
	// TestFlag5GS, of Release 17, asks a PWS-IWF for an answer and no broadcast.
	TestFlag5GS bool
}

// WriteReplaceFromS1AP returns the request that an MME turns into m.
func WriteReplaceFromS1AP(m *s1ap.WriteReplaceWarningRequest) *WriteReplaceWarningRequest {
	r := &WriteReplaceWarningRequest{Warning: Warning(*m)}
	r.Unknown = nil
	return r
}

// S1AP returns the request as an MME forwards it, with a period of 4096 lowered to what S1AP can carry.
func (m *WriteReplaceWarningRequest) S1AP() *s1ap.WriteReplaceWarningRequest {
	r := s1ap.WriteReplaceWarningRequest(m.Warning)
	r.RepetitionPeriod, r.Unknown = min(r.RepetitionPeriod, s1ap.MaxRepetitionPeriod), nil
	return &r
}

// NGAP returns the request as a PWS-IWF forwards it, with the extended period if there is one (TS 23.041 B.4.2).
func (m *WriteReplaceWarningRequest) NGAP() *ngap.WriteReplaceWarningRequest {
	r := ngap.WriteReplaceFromS1AP((*s1ap.WriteReplaceWarningRequest)(&m.Warning))
	r.WarningAreaList = m.WarningAreaList5GS
	return r
}

// HasEPS reports whether the request has an IE that is meant for an MME, and not for a PWS-IWF.
func (m *WriteReplaceWarningRequest) HasEPS() bool {
	return m.GlobalENBID.Present || m.hasEPS(m.WarningAreaList, m.Unknown)
}

// Has5GS reports whether the request has an IE that is meant for a PWS-IWF.
func (m *WriteReplaceWarningRequest) Has5GS() bool {
	return m.GlobalRANNodeID.Present || m.has5GS(m.Unknown)
}

// Type implements Message.
func (*WriteReplaceWarningRequest) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureWriteReplaceWarning)
}

func (m *WriteReplaceWarningRequest) describe(v *ap.Visitor) {
	broadcasts := ieBroadcasts
	if v.Release() == 8 {
		broadcasts = ieBroadcastsRelease8
	}
	v.Begin(&m.Unknown)
	m.describeTarget(v, &m.ID, &m.WarningAreaList)
	ap.Mandatory(v, iePeriod, ap.Reject, &m.RepetitionPeriod)
	ap.Optional(v, ieExtendedPeriod, ap.Reject, &m.ExtendedRepetitionPeriod)
	ap.Mandatory(v, broadcasts, ap.Reject, &m.NumberOfBroadcastsRequested)
	ap.Optional(v, ieWarningType, ap.Ignore, &m.WarningType)
	list(v, ieSecurityInfo, ap.Ignore, &m.WarningSecurityInfo)
	ap.Optional(v, ieDataCodingScheme, ap.Ignore, &m.DataCodingScheme)
	list(v, ieContents, ap.Ignore, &m.WarningMessageContents)
	list(v, ieOMCID, ap.Ignore, &m.OMCID)
	flag(v, ieConcurrent, ap.Reject, &m.ConcurrentWarningMessage)
	flag(v, ieSendWriteReplace, ap.Ignore, &m.SendIndication)
	ap.Optional(v, ieGlobalENBID, ap.Ignore, &m.GlobalENBID)
	list(v, ieCoordinates, ap.Ignore, &m.WarningAreaCoordinates)
	m.describeTarget5GS(v)
	ap.Optional(v, ieGlobalRANNodeID, ap.Ignore, &m.GlobalRANNodeID)
	flag(v, ieRATSelector, ap.Ignore, &m.RATSelector5GS)
	flag(v, ieTestFlag, ap.Reject, &m.TestFlag5GS)
}

// StopWarningRequest stops one warning, or all, in an area (4.3.3A).
type StopWarningRequest struct {
	Kill
	Delivery
}

// StopFromS1AP returns the request that an MME turns into m.
func StopFromS1AP(m *s1ap.KillRequest) *StopWarningRequest {
	r := &StopWarningRequest{Kill: Kill(*m)}
	r.Unknown = nil
	return r
}

// S1AP returns the request as an MME forwards it.
func (m *StopWarningRequest) S1AP() *s1ap.KillRequest {
	r := s1ap.KillRequest(m.Kill)
	r.Unknown = nil
	return &r
}

// NGAP returns the request as a PWS-IWF forwards it.
func (m *StopWarningRequest) NGAP() *ngap.PWSCancelRequest {
	return &ngap.PWSCancelRequest{ID: m.ID, WarningAreaList: m.WarningAreaList5GS, CancelAllWarningMessages: m.KillAllWarningMessages}
}

// HasEPS reports whether the request has an IE that is meant for an MME, and not for a PWS-IWF.
func (m *StopWarningRequest) HasEPS() bool { return m.hasEPS(m.WarningAreaList, m.Unknown) }

// Has5GS reports whether the request has an IE that is meant for a PWS-IWF.
func (m *StopWarningRequest) Has5GS() bool { return m.has5GS(m.Unknown) }

// Type implements Message.
func (*StopWarningRequest) Type() s1ap.MessageType { return ap.Initiating(ProcedureStopWarning) }

func (m *StopWarningRequest) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	m.describeTarget(v, &m.ID, &m.WarningAreaList)
	list(v, ieOMCID, ap.Ignore, &m.OMCID)
	flag(v, ieSendStop, ap.Ignore, &m.SendIndication)
	flag(v, ieStopAll, ap.Reject, &m.KillAllWarningMessages)
	m.describeTarget5GS(v)
	flag(v, ieRATSelector, ap.Ignore, &m.RATSelector5GS)
}

// Response is the content of both responses. A Cause of 0 says only that the MME took the request.
type Response struct {
	pws.ID
	Cause                      Cause
	CriticalityDiagnostics     *s1ap.CriticalityDiagnostics
	UnknownTrackingAreaList    []cells.TAI
	Unknown5GSTrackingAreaList []cells.TAI5GS
	Unknown                    []s1ap.RawIE
}

// ResponseIn returns the content of m if it is a response, and otherwise nil.
func ResponseIn(m Message) *Response {
	switch m := m.(type) {
	case *WriteReplaceWarningResponse:
		return &m.Response
	case *StopWarningResponse:
		return &m.Response
	}
	return nil
}

func (m *Response) describe(v *ap.Visitor) {
	cause := ap.Reject
	if v.Release() == 8 {
		cause = ap.Ignore
	}
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.Mandatory(v, ieCause, cause, &m.Cause)
	ap.When(v, ieDiagnostics, ap.Ignore, &m.CriticalityDiagnostics, m.CriticalityDiagnostics != nil)
	list(v, ieUnknownTAIs, ap.Ignore, &m.UnknownTrackingAreaList)
	v.Extensions()
	list(v, ieUnknown5GSTAIs, ap.Ignore, &m.Unknown5GSTrackingAreaList)
}

type (
	// WriteReplaceWarningResponse accepts or refuses a warning (4.3.4.2.2).
	WriteReplaceWarningResponse struct{ Response }
	// StopWarningResponse accepts or refuses a stop (4.3.4.2.4).
	StopWarningResponse struct{ Response }
)

// Type implements Message.
func (*WriteReplaceWarningResponse) Type() s1ap.MessageType {
	return ap.Successful(ProcedureWriteReplaceWarning)
}

// Type implements Message.
func (*StopWarningResponse) Type() s1ap.MessageType { return ap.Successful(ProcedureStopWarning) }
