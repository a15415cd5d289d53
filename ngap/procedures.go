package ngap

import (
	"strings"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/s1ap"
)

// The procedures that this package implements.
const (
	ProcedureAMFConfigurationUpdate s1ap.ProcedureCode = 0
	ProcedureAMFStatusIndication    s1ap.ProcedureCode = 1
	ProcedureErrorIndication        s1ap.ProcedureCode = 9
	ProcedureNGReset                s1ap.ProcedureCode = 20
	ProcedureNGSetup                s1ap.ProcedureCode = 21
	ProcedureOverloadStart          s1ap.ProcedureCode = 22
	ProcedureOverloadStop           s1ap.ProcedureCode = 23
	ProcedurePWSCancel              s1ap.ProcedureCode = 32
	ProcedurePWSFailureIndication   s1ap.ProcedureCode = 33
	ProcedurePWSRestartIndication   s1ap.ProcedureCode = 34
	ProcedureRANConfigurationUpdate s1ap.ProcedureCode = 35
	ProcedureWriteReplaceWarning    s1ap.ProcedureCode = 51
)

var protocol = ap.Protocol[Message]{
	ErrorIndication: ProcedureErrorIndication,
	TypeOf:          Message.Type,
	Describe:        Message.describe,
	Foreign:         procedureName,
	Procedures: []ap.Procedure[Message]{
		ap.NewProcedure(ProcedureWriteReplaceWarning, ap.Reject, 15,
			ap.Define[Message, WriteReplaceWarningRequest]("Write-Replace Warning Request"),
			ap.Define[Message, WriteReplaceWarningResponse]("Write-Replace Warning Response")),
		ap.NewProcedure(ProcedurePWSCancel, ap.Reject, 15,
			ap.Define[Message, PWSCancelRequest]("PWS Cancel Request"),
			ap.Define[Message, PWSCancelResponse]("PWS Cancel Response")),
		ap.NewProcedure(ProcedurePWSRestartIndication, ap.Ignore, 15, ap.Define[Message, PWSRestartIndication]("PWS Restart Indication")),
		ap.NewProcedure(ProcedurePWSFailureIndication, ap.Ignore, 15, ap.Define[Message, PWSFailureIndication]("PWS Failure Indication")),
		ap.NewProcedure(ProcedureErrorIndication, ap.Ignore, 15, ap.Define[Message, ErrorIndication]("Error Indication")),
		ap.NewProcedure(ProcedureNGSetup, ap.Reject, 15,
			ap.Define[Message, NGSetupRequest]("NG Setup Request"),
			ap.Define[Message, NGSetupResponse]("NG Setup Response"),
			ap.Define[Message, NGSetupFailure]("NG Setup Failure")),
		ap.NewProcedure(ProcedureNGReset, ap.Reject, 15, ap.Define[Message, NGReset]("NG Reset"), ap.Define[Message, NGResetAcknowledge]("NG Reset Acknowledge")),
		ap.NewProcedure(ProcedureRANConfigurationUpdate, ap.Reject, 15,
			ap.Define[Message, RANConfigurationUpdate]("RAN Configuration Update"),
			ap.Define[Message, RANConfigurationUpdateAcknowledge]("RAN Configuration Update Acknowledge"),
			ap.Define[Message, RANConfigurationUpdateFailure]("RAN Configuration Update Failure")),
		ap.NewProcedure(ProcedureAMFConfigurationUpdate, ap.Reject, 15,
			ap.Define[Message, AMFConfigurationUpdate]("AMF Configuration Update"),
			ap.Define[Message, AMFConfigurationUpdateAcknowledge]("AMF Configuration Update Acknowledge"),
			ap.Define[Message, AMFConfigurationUpdateFailure]("AMF Configuration Update Failure")),
		ap.NewProcedure(ProcedureAMFStatusIndication, ap.Ignore, 15, ap.Define[Message, AMFStatusIndication]("AMF Status Indication")),
		ap.NewProcedure(ProcedureOverloadStart, ap.Ignore, 15, ap.Define[Message, OverloadStart]("Overload Start")),
		ap.NewProcedure(ProcedureOverloadStop, ap.Reject, 15, ap.Define[Message, OverloadStop]("Overload Stop")),
	},
}

// procedureNames are those of TS 38.413 9.4.7, indexed by code.
var procedureNames = strings.Fields(`
	AMFConfigurationUpdate AMFStatusIndication CellTrafficTrace DeactivateTrace DownlinkNASTransport
	DownlinkNonUEAssociatedNRPPaTransport DownlinkRANConfigurationTransfer DownlinkRANStatusTransfer
	DownlinkUEAssociatedNRPPaTransport ErrorIndication HandoverCancel HandoverNotification HandoverPreparation
	HandoverResourceAllocation InitialContextSetup InitialUEMessage LocationReportingControl LocationReportingFailureIndication
	LocationReport NASNonDeliveryIndication NGReset NGSetup OverloadStart OverloadStop Paging PathSwitchRequest
	PDUSessionResourceModify PDUSessionResourceModifyIndication PDUSessionResourceRelease PDUSessionResourceSetup
	PDUSessionResourceNotify PrivateMessage PWSCancel PWSFailureIndication PWSRestartIndication RANConfigurationUpdate
	RerouteNASRequest RRCInactiveTransitionReport TraceFailureIndication TraceStart UEContextModification UEContextRelease
	UEContextReleaseRequest UERadioCapabilityCheck UERadioCapabilityInfoIndication UETNLABindingRelease UplinkNASTransport
	UplinkNonUEAssociatedNRPPaTransport UplinkRANConfigurationTransfer UplinkRANStatusTransfer UplinkUEAssociatedNRPPaTransport
	WriteReplaceWarning SecondaryRATDataUsageReport UplinkRIMInformationTransfer DownlinkRIMInformationTransfer
	RetrieveUEInformation UEInformationTransfer RANCPRelocationIndication UEContextResume UEContextSuspend
	UERadioCapabilityIDMapping HandoverSuccess UplinkRANEarlyStatusTransfer DownlinkRANEarlyStatusTransfer
	AMFCPRelocationIndication ConnectionEstablishmentIndication BroadcastSessionModification BroadcastSessionRelease
	BroadcastSessionSetup DistributionSetup DistributionRelease MulticastSessionActivation MulticastSessionDeactivation
	MulticastSessionUpdate MulticastGroupPaging BroadcastSessionReleaseRequired`)

func procedureName(p s1ap.ProcedureCode) string {
	if Defined(p) {
		return procedureNames[p]
	}
	return ""
}

// Defined reports whether Release 17 has a procedure with this code, implemented here or not.
func Defined(p s1ap.ProcedureCode) bool { return int(p) < len(procedureNames) }
