package live

import (
	"strings"

	"github.com/enbsim/enbsim/internal/wire"
)

// Faulty returns, as arguments for a log, all that can be read of a faulty PDU. It is nil for a sound one.
func Faulty(p *wire.Protocol, pdu []byte) []any {
	d := p.Salvage(pdu)
	if d.Problem == "" {
		return nil
	}
	args := []any{"message", d.Name}
	if d.Warning.Present {
		args = append(args, "warning", d.Warning.Value.String())
	}
	if read := d.Result(nil); read != "" {
		args = append(args, "read", read)
	}
	return Hinted(append(args, "why", d.Problem, "hex", wire.Octets(pdu)), d.Hints()...)
}

// Hinted adds hints, if there are any, to the arguments for a log.
func Hinted(args []any, hints ...string) []any {
	if len(hints) == 0 {
		return args
	}
	return append(args, "hint", strings.Join(hints, "; "))
}
