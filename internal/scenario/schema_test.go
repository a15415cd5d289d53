package scenario_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v4"

	"github.com/enbsim/enbsim/internal/scenario"
)

// schemas are kept, by whether they are a network's, since reading one takes far longer than using it.
var schemas = map[bool]*jsonschema.Resolved{}

func validateBySchema(t *testing.T, network bool, text []byte) error {
	t.Helper()
	if schemas[network] == nil {
		encoded, err := scenario.Schema(network)
		require.NoError(t, err)
		var schema jsonschema.Schema
		require.NoError(t, json.Unmarshal(encoded, &schema))
		schemas[network], err = schema.Resolve(nil)
		require.NoError(t, err)
	}
	var document map[string]any
	require.NoError(t, yaml.Unmarshal(text, &document))
	return schemas[network].Validate(document)
}

func TestTheSchemaTakesEveryExample(t *testing.T) {
	examples, count := os.DirFS("../../scenarios"), 0
	require.NoError(t, fs.WalkDir(examples, ".", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".yaml" {
			text, err := fs.ReadFile(examples, name)
			require.NoError(t, err)
			assert.NoError(t, validateBySchema(t, !strings.Contains("\n"+string(text), "\nnetwork:"), text), name)
			count++
		}
		return err
	}))
	assert.Greater(t, count, 12)
}

func TestTheSchemaRefusesWrongKeysAndShapes(t *testing.T) {
	for _, text := range []string{
		"name: no network",
		"{network: n.yaml, stepz: []}",
		"{network: n.yaml, steps: [{write_replace: {message_id: 1}}]}",
		"{network: n.yaml, steps: [{write_replace: {message_id: 1, serial: 1, broadcasts: 65536}}]}",
		"{network: {enbs: [{id: 1, cells: [{id: 1, tac: [7]}]}]}}",
	} {
		assert.Error(t, validateBySchema(t, false, []byte(text)), text)
	}
}
