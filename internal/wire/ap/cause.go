package ap

// The causes with which every protocol reports an error of clause 10. Each has its own number for them.
const (
	transferSyntaxError = "transfer-syntax-error"
	rejected            = "abstract-syntax-error-reject"
	notified            = "abstract-syntax-error-ignore-and-notify"
	falselyConstructed  = "abstract-syntax-error-falsely-constructed-message"
	incompatible        = "message-not-compatible-with-receiver-state"
	semanticError       = "semantic-error"
)

// ProtocolCauses names the values of CauseProtocol (TS 36.413 9.2.1.3).
var ProtocolCauses = []string{transferSyntaxError, rejected, notified, incompatible, semanticError, falselyConstructed, "unspecified"}

// BroadcastCauses names the causes of SABP (TS 25.419 9.2.14), which SBc-AP has too, in its own words for four things.
func BroadcastCauses(message, area, node, broadcast string) []string {
	return []string{"parameter-not-recognised", "parameter-value-invalid", "valid-" + message + "-not-identified", area + "-not-valid",
		"unrecognised-message", "missing-mandatory-element", node + "-capacity-exceeded", node + "-memory-exceeded",
		broadcast + "-broadcast-not-supported", broadcast + "-broadcast-not-operational", "message-reference-already-used", "unspecified-error",
		transferSyntaxError, semanticError, incompatible, rejected, notified, falselyConstructed}
}

// CauseOf names the cause with which to report the Fault, or the IEs marked notify if there is none.
// It is not a method, because package s1ap makes a Report's methods public.
func CauseOf(r *Report) string {
	switch {
	case r.Fault == TransferSyntax:
		return transferSyntaxError
	case r.Fault == FalselyConstructed:
		return falselyConstructed
	case r.Fault == NoFault, r.Fault == UnknownProcedure && r.Header.Criticality == Notify:
		return notified
	}
	return rejected
}
