package scenario

import (
	"encoding/json"

	"github.com/enbsim/enbsim/internal/files/form"
)

// Schema returns the JSON Schema of scenario files, or of network files.
func Schema(network bool) ([]byte, error) {
	s, title := form.Schema[scenarioKeys](scalars), "enbsim scenario"
	if network {
		s, title = form.Schema[networkKeys](scalars), "enbsim network"
	}
	s.Schema, s.Title = "http://json-schema.org/draft-07/schema#", title
	out, err := json.MarshalIndent(s, "", " ")
	return append(out, '\n'), err
}
