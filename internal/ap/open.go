package ap

// Open takes a PDU apart as far as its IEs. extensible says that its message may have an extension container.
func Open(pdu []byte, extensible bool) (Envelope, error) {
	return (&Protocol[struct{}]{Extensible: extensible}).Open(pdu)
}
