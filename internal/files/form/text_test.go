package form

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/internal/files/diag"
)

func TestTextIsWhatWasWrittenOrIsRemarkedOn(t *testing.T) {
	type keys struct {
		Text  Field[string] `key:"text"`
		Name  Field[string] `key:"name"`
		Count Field[int]    `key:"count" max:"99"`
		Items List[string]  `key:"items"`
	}
	for _, c := range []struct{ file, text, note, mistake string }{
		{file: "text: null", mistake: "f:1:7: text is null"},
		{file: `{"text": null}`, mistake: "text is null"},
		{file: "text: ~", mistake: "text is null"},
		{file: "text: !!null x", mistake: "text is null"},
		{file: "items: [a, NULL]", mistake: "items is null"},
		{file: "count: null", mistake: "count has no value"},
		{file: "text: a\nitems: null", text: "a"},
		{file: "text: 'null'", text: "null"},
		{file: "text: !!str null", text: "null"},
		{file: "!!map {text: a, count: !!int 5, items: !!seq [b]}", text: "a"},
		{file: "text: !!binary aGk=", mistake: "!!binary is not read"},
		{file: "text: !include a.txt", mistake: `tag "!include" is not read`},
		{file: "x-a: &a !env A\ntext: *a", mistake: `tag "!env" is not read`},
		{file: "text: ! Run", mistake: `tag "!" is not read`},
		{file: "text: !!bool yes", mistake: "cannot have the tag !!bool"},
		{file: "items: !!set {a}", mistake: `tag "!!set" is not read`},
		{file: "!x text: a", mistake: `tag "!x" is not read`},

		{file: "# c\n%YAML 1.2\n---\ntext: a", text: "a"},
		{file: "%YAML 1.1\n---\ntext: a", text: "a"},
		{file: "%YAML 2.0\n---\ntext: a", mistake: "the file is YAML 2.0"},

		{file: "text: Exit #5 now", text: "Exit", note: `f:1:7: text ends before "#5 now"`},
		{file: "text: Press # to go on", text: "Press", note: "in quotes"},
		{file: "text: Leave by\n  exit #5\nname: a", text: "Leave by exit", note: "in quotes"},
		{file: "{text: Exit #5\n}", text: "Exit", note: "in quotes"},
		{file: "name: Test #5", note: "in quotes"},
		{file: "name: Test # why\ntext: Exit  # why", text: "Exit"},
		{file: "text: 'Exit #5' #why", text: "Exit #5"},

		{file: "text: \xc9vacuez l'\xeele", text: "Évacuez l'île", note: `f:1:7: in Windows-1252, text reads "Évacuez l'île"`},
		{file: "# \x92\x6e\x90\x6b\x81\x42\ntext: a", text: "a", note: "f: not valid UTF-8, so read as Windows-1252"},
		{file: "text: \x92\x6e\x90\x6b", mistake: "neither UTF-8 nor likely in Windows-1252"},
		{file: "text: \xd2\xf0\xe5\xe2\xee\xe3\xe0", mistake: "neither UTF-8 nor likely in Windows-1252"},
		{file: "name: \xd2\xf0\xe5\xe2", note: `name reads "Òðåâ"`},
		{file: "# \xe9\ntext: Évacuez", mistake: "text is in UTF-8 but other parts"},
	} {
		t.Run(c.file, func(t *testing.T) {
			var problems diag.Problems
			var got keys
			doc := Parse("f", []byte(c.file), &problems)
			if doc != nil {
				got = Read[keys](doc, nil, "the file").V
			}
			if c.mistake != "" {
				assert.ErrorContains(t, problems.Err(), c.mistake)
			} else if assert.NoError(t, problems.Err()) {
				notes := strings.Join(doc.Notes(), "\n")
				assert.Equal(t, c.text, got.Text.V)
				assert.Contains(t, notes, c.note)
				assert.Equal(t, c.note == "", notes == "", notes)
			}
		})
	}
}
