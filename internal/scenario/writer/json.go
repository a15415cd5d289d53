package writer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
)

// maxJSONDepth is twice the depth of a polygon's point in a step.
const maxJSONDepth = 12

var keyName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,63}$`)

// FromJSON returns a JSON object as a Map. JSON is nearly YAML, but the two differ over
// surrogate pairs and some raw characters, so text is only safe if it is written anew.
func FromJSON(data []byte) (Map, error) {
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	v, err := readJSON(d, "the body", 0)
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("this is not JSON, at octet %d: %w", d.InputOffset(), err)
	} else if err != nil {
		return nil, err
	}
	m, ok := v.(Map)
	if _, err := d.Token(); !ok || len(m) == 0 || err != io.EOF {
		return nil, errors.New(`expected one JSON object with keys, as in {"kill": {"all": true}}`)
	}
	return m, nil
}

func readJSON(d *json.Decoder, key string, depth int) (Value, error) {
	token, err := d.Token()
	switch {
	case err != nil:
		return nil, err
	case token == nil:
		return nil, fmt.Errorf("%s is null; give it a value or leave it out", key)
	case depth > maxJSONDepth:
		return nil, fmt.Errorf("%s nests deeper than the limit of %d", key, maxJSONDepth)
	case token != json.Delim('{') && token != json.Delim('['):
		if key == "text" {
			return Text(fmt.Sprint(token)), nil
		}
		return Word(token), nil
	}
	m, list, object := Map{}, List{}, token == json.Delim('{')
	for d.More() {
		if object {
			if token, err = d.Token(); err != nil {
				return nil, err
			}
			if key = fmt.Sprint(token); !keyName.MatchString(key) {
				return nil, fmt.Errorf("%.70q is not the name of a key", key)
			}
		}
		v, err := readJSON(d, key, depth+1)
		if err != nil {
			return nil, err
		}
		if object {
			m = append(m, Entry{Key: key, Value: v})
		} else {
			list = append(list, v)
		}
	}
	if _, err = d.Token(); object {
		return m, err
	}
	return list, err
}

// YAML returns the map as a document of its own.
func (m Map) YAML() []byte {
	var w writer
	w.entries("", "", m)
	return w.Bytes()
}
