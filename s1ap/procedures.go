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

func message[T any, P interface {
	*T
	Message
}](name string) ap.Message[Message] {
	return ap.Message[Message]{Name: name, New: func() Message { return P(new(T)) }, Nil: P(nil)}
}

func procedure(code ProcedureCode, c Criticality, since Release, messages ...ap.Message[Message]) ap.Procedure[Message] {
	p := ap.Procedure[Message]{Code: code, Criticality: c, Since: since}
	copy(p.Messages[:], messages)
	return p
}

func initiating(p ProcedureCode) MessageType { return MessageType{Procedure: p} }
func successful(p ProcedureCode) MessageType {
	return MessageType{Procedure: p, Kind: SuccessfulOutcome}
}
func unsuccessful(p ProcedureCode) MessageType {
	return MessageType{Procedure: p, Kind: UnsuccessfulOutcome}
}

var protocol = ap.Protocol[Message]{
	ErrorIndication: ProcedureErrorIndication,
	TypeOf:          Message.Type,
	Describe:        Message.describe,
	Foreign:         procedureName,
	Procedures: []ap.Procedure[Message]{
		procedure(ProcedureWriteReplaceWarning, Reject, 8,
			message[WriteReplaceWarningRequest]("Write-Replace Warning Request"),
			message[WriteReplaceWarningResponse]("Write-Replace Warning Response")),
		procedure(ProcedureKill, Reject, 9, message[KillRequest]("Kill Request"), message[KillResponse]("Kill Response")),
		procedure(ProcedurePWSRestartIndication, Ignore, 12, message[PWSRestartIndication]("PWS Restart Indication")),
		procedure(ProcedurePWSFailureIndication, Ignore, 13, message[PWSFailureIndication]("PWS Failure Indication")),
		procedure(ProcedureErrorIndication, Ignore, 8, message[ErrorIndication]("Error Indication")),
		procedure(ProcedureS1Setup, Reject, 8,
			message[S1SetupRequest]("S1 Setup Request"),
			message[S1SetupResponse]("S1 Setup Response"),
			message[S1SetupFailure]("S1 Setup Failure")),
		procedure(ProcedureReset, Reject, 8, message[Reset]("Reset"), message[ResetAcknowledge]("Reset Acknowledge")),
		procedure(ProcedureENBConfigurationUpdate, Reject, 8,
			message[ENBConfigurationUpdate]("eNB Configuration Update"),
			message[ENBConfigurationUpdateAcknowledge]("eNB Configuration Update Acknowledge"),
			message[ENBConfigurationUpdateFailure]("eNB Configuration Update Failure")),
		procedure(ProcedureMMEConfigurationUpdate, Reject, 8,
			message[MMEConfigurationUpdate]("MME Configuration Update"),
			message[MMEConfigurationUpdateAcknowledge]("MME Configuration Update Acknowledge"),
			message[MMEConfigurationUpdateFailure]("MME Configuration Update Failure")),
		procedure(ProcedureOverloadStart, Ignore, 8, message[OverloadStart]("Overload Start")),
		procedure(ProcedureOverloadStop, Reject, 8, message[OverloadStop]("Overload Stop")),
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
