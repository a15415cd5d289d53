package send

import (
	"io"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/listing"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/explain"
)

// Transcript is an observe.Sink that keeps the messages for --json.
type Transcript struct {
	observe.Discard
	messages []trace.Message
}

// Message implements observe.Sink.
func (t *Transcript) Message(m trace.Message) { t.messages = append(t.messages, m) }

// JSON writes a result, with each message as decode has it. why, which may be nil, says why there was no answer.
func (t *Transcript) JSON(w io.Writer, r Result, why error, o wire.Options) error {
	type message struct {
		At        cells.Time `json:"at_ms"`
		Direction string     `json:"direction"`
		*explain.Result
	}
	out := struct {
		Version  int       `json:"version"`
		Verdict  string    `json:"verdict"`
		Error    string    `json:"error,omitempty"`
		Faults   []string  `json:"faults"`
		Notes    []string  `json:"notes"`
		Messages []message `json:"messages"`
	}{1, r.Verdict.String(), "", append([]string{}, r.Faults...), append([]string{}, r.Notes...), []message{}}
	if why != nil {
		out.Error = why.Error()
	}
	for _, m := range t.messages {
		direction := "received"
		if m.From == cbc {
			direction = "sent"
		}
		out.Messages = append(out.Messages, message{m.At, direction, explain.Of(m.Protocol).Decode(m.PDU, explain.Options{Options: o})})
	}
	_, err := io.WriteString(w, listing.Marshal(out, "  ")+"\n")
	return err
}
