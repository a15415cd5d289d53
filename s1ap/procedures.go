package s1ap

import (
	"strings"

	"github.com/enbsim/enbsim/internal/wire/ap"
)

// The procedures that this package implements.
const (
	ProcedureReset                  ProcedureCode = 14
	ProcedureErrorIndication        ProcedureCode = 15
	ProcedureS1Setup                ProcedureCode = 17
	ProcedureENBConfigurationUpdate ProcedureCode = 29
	ProcedureMMEConfigurationUpdate ProcedureCode = 30
	ProcedureOverloadStart          ProcedureCode = 34
	ProcedureOverloadStop           ProcedureCode = 35
	ProcedureWriteReplaceWarning    ProcedureCode = 36
	ProcedureKill                   ProcedureCode = 43
	ProcedurePWSRestartIndication   ProcedureCode = 49
	ProcedurePWSFailureIndication   ProcedureCode = 51
)

var protocol = ap.Protocol[Message]{
	ErrorIndication: ProcedureErrorIndication,
	TypeOf:          Message.Type,
	Describe:        Message.describe,
	Foreign:         procedureName,
	Procedures: []ap.Procedure[Message]{
		ap.NewProcedure(ProcedureWriteReplaceWarning, Reject, 8,
			ap.Define[Message, WriteReplaceWarningRequest]("Write-Replace Warning Request"),
			ap.Define[Message, WriteReplaceWarningResponse]("Write-Replace Warning Response")),
		ap.NewProcedure(ProcedureKill, Reject, 9, ap.Define[Message, KillRequest]("Kill Request"), ap.Define[Message, KillResponse]("Kill Response")),
		ap.NewProcedure(ProcedurePWSRestartIndication, Ignore, 12, ap.Define[Message, PWSRestartIndication]("PWS Restart Indication")),
		ap.NewProcedure(ProcedurePWSFailureIndication, Ignore, 13, ap.Define[Message, PWSFailureIndication]("PWS Failure Indication")),
		ap.NewProcedure(ProcedureErrorIndication, Ignore, 8, ap.Define[Message, ErrorIndication]("Error Indication")),
		ap.NewProcedure(ProcedureS1Setup, Reject, 8,
			ap.Define[Message, S1SetupRequest]("S1 Setup Request"),
			ap.Define[Message, S1SetupResponse]("S1 Setup Response"),
			ap.Define[Message, S1SetupFailure]("S1 Setup Failure")),
		ap.NewProcedure(ProcedureReset, Reject, 8, ap.Define[Message, Reset]("Reset"), ap.Define[Message, ResetAcknowledge]("Reset Acknowledge")),
		ap.NewProcedure(ProcedureENBConfigurationUpdate, Reject, 8,
			ap.Define[Message, ENBConfigurationUpdate]("eNB Configuration Update"),
			ap.Define[Message, ENBConfigurationUpdateAcknowledge]("eNB Configuration Update Acknowledge"),
			ap.Define[Message, ENBConfigurationUpdateFailure]("eNB Configuration Update Failure")),
		ap.NewProcedure(ProcedureMMEConfigurationUpdate, Reject, 8,
			ap.Define[Message, MMEConfigurationUpdate]("MME Configuration Update"),
			ap.Define[Message, MMEConfigurationUpdateAcknowledge]("MME Configuration Update Acknowledge"),
			ap.Define[Message, MMEConfigurationUpdateFailure]("MME Configuration Update Failure")),
		ap.NewProcedure(ProcedureOverloadStart, Ignore, 8, ap.Define[Message, OverloadStart]("Overload Start")),
		ap.NewProcedure(ProcedureOverloadStop, Reject, 8, ap.Define[Message, OverloadStop]("Overload Stop")),
	},
}

// procedureNames are those of TS 36.413 9.3.6, indexed by code.
var procedureNames = strings.Fields(`HandoverPreparation HandoverResourceAllocation HandoverNotification PathSwitchRequest
	HandoverCancel E-RABSetup E-RABModify E-RABRelease E-RABReleaseIndication InitialContextSetup
	Paging DownlinkNASTransport InitialUEMessage UplinkNASTransport Reset ErrorIndication NASNonDeliveryIndication
	S1Setup UEContextReleaseRequest DownlinkS1cdma2000tunnelling UplinkS1cdma2000tunnelling UEContextModification
	UECapabilityInfoIndication UEContextRelease eNBStatusTransfer MMEStatusTransfer DeactivateTrace TraceStart
	TraceFailureIndication ENBConfigurationUpdate MMEConfigurationUpdate LocationReportingControl
	LocationReportingFailureIndication LocationReport OverloadStart OverloadStop WriteReplaceWarning
	eNBDirectInformationTransfer MMEDirectInformationTransfer PrivateMessage eNBConfigurationTransfer
	MMEConfigurationTransfer CellTrafficTrace Kill DownlinkUEAssociatedLPPaTransport UplinkUEAssociatedLPPaTransport
	DownlinkNonUEAssociatedLPPaTransport UplinkNonUEAssociatedLPPaTransport UERadioCapabilityMatch PWSRestartIndication
	E-RABModificationIndication PWSFailureIndication RerouteNASRequest UEContextModificationIndication
	ConnectionEstablishmentIndication UEContextSuspend UEContextResume NASDeliveryIndication RetrieveUEInformation
	UEInformationTransfer eNBCPRelocationIndication MMECPRelocationIndication SecondaryRATDataUsageReport
	UERadioCapabilityIDMapping HandoverSuccess eNBEarlyStatusTransfer MMEEarlyStatusTransfer`)

func procedureName(p ProcedureCode) string {
	if Defined(p) {
		return procedureNames[p]
	}
	return ""
}

// Defined reports whether Release 17 has a procedure with this code, implemented here or not.
func Defined(p ProcedureCode) bool { return int(p) < len(procedureNames) }
