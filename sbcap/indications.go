package sbcap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// WriteReplaceWarningIndication says where a warning is scheduled (4.3.3C). Its list may have several forms at once.
type WriteReplaceWarningIndication struct {
	pws.ID
	BroadcastScheduledAreaList    area.Results
	BroadcastScheduledAreaList5GS area.Results5GS
	// From Release 17, the empty lists name the nodes that broadcast it nowhere.
	BroadcastEmptyAreaList    []cells.GlobalENBID
	BroadcastEmptyAreaList5GS []cells.GlobalRANNodeID
	Unknown                   []s1ap.RawIE
}

// Type implements Message.
func (*WriteReplaceWarningIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureWriteReplaceWarningIndication)
}

func (m *WriteReplaceWarningIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieScheduled, ap.Reject, &m.BroadcastScheduledAreaList, !m.BroadcastScheduledAreaList.Empty())
	v.Extensions()
	ap.When(v, ieScheduled5GS, ap.Ignore, &m.BroadcastScheduledAreaList5GS, !m.BroadcastScheduledAreaList5GS.Empty())
	list(v, ieEmpty, ap.Ignore, &m.BroadcastEmptyAreaList)
	list(v, ieEmpty5GS, ap.Ignore, &m.BroadcastEmptyAreaList5GS)
}

// StopWarningIndication says where a warning was stopped, and which nodes had nothing to stop (4.3.3D).
type StopWarningIndication struct {
	pws.ID
	BroadcastCancelledAreaList    area.Results
	BroadcastEmptyAreaList        []cells.GlobalENBID
	BroadcastCancelledAreaList5GS area.Results5GS
	BroadcastEmptyAreaList5GS     []cells.GlobalRANNodeID
	Unknown                       []s1ap.RawIE
}

// Type implements Message.
func (*StopWarningIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureStopWarningIndication)
}

func (m *StopWarningIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieCancelled, ap.Reject, &m.BroadcastCancelledAreaList, !m.BroadcastCancelledAreaList.Empty())
	list(v, ieEmpty, ap.Ignore, &m.BroadcastEmptyAreaList)
	v.Extensions()
	ap.When(v, ieCancelled5GS, ap.Ignore, &m.BroadcastCancelledAreaList5GS, !m.BroadcastCancelledAreaList5GS.Empty())
	list(v, ieEmpty5GS, ap.Ignore, &m.BroadcastEmptyAreaList5GS)
}

// PWSRestartIndication says that cells have no warnings and can be reloaded (4.3.3E).
type PWSRestartIndication struct {
	Cells       []cells.ECGI
	GlobalENBID cells.GlobalENBID
	TAIs        []cells.TAI
	EAIs        []cells.EAI
	NRCells     []cells.NRCGI
	TAIs5GS     []cells.TAI5GS
	GlobalGNBID pws.Optional[cells.GlobalGNBID]
	Unknown     []s1ap.RawIE
}

// Type implements Message.
func (*PWSRestartIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedurePWSRestartIndication)
}

func (m *PWSRestartIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieRestartedCells, ap.Reject, &m.Cells)
	ap.Mandatory(v, ieGlobalENBID, ap.Reject, &m.GlobalENBID)
	ap.Mandatory(v, ieRestartTAIs, ap.Reject, &m.TAIs)
	list(v, ieRestartEAIs, ap.Reject, &m.EAIs)
	v.Extensions()
	list(v, ieRestartedNRCells, ap.Ignore, &m.NRCells)
	list(v, ieRestart5GSTAIs, ap.Ignore, &m.TAIs5GS)
	ap.Optional(v, ieGlobalGNBID, ap.Ignore, &m.GlobalGNBID)
}

// PWSFailureIndication says that cells can no longer broadcast warnings (4.3.3F).
type PWSFailureIndication struct {
	Cells       []cells.ECGI
	GlobalENBID cells.GlobalENBID
	NRCells     []cells.NRCGI
	GlobalGNBID pws.Optional[cells.GlobalGNBID]
	Unknown     []s1ap.RawIE
}

// Type implements Message.
func (*PWSFailureIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedurePWSFailureIndication)
}

func (m *PWSFailureIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieFailedCells, ap.Reject, &m.Cells)
	ap.Mandatory(v, ieGlobalENBID, ap.Reject, &m.GlobalENBID)
	v.Extensions()
	list(v, ieFailedNRCells, ap.Ignore, &m.NRCells)
	ap.Optional(v, ieGlobalGNBID, ap.Ignore, &m.GlobalGNBID)
}
