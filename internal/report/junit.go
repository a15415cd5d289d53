package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Properties *junitProperties `xml:"properties"`
	Cases      []junitCase      `xml:"testcase"`
}

type junitProperties struct {
	Property []junitProperty `xml:"property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (c *junitCounts) count(test *junitCase) {
	if c.Tests++; test.Failure != nil {
		c.Failures++
	} else if test.Skipped != nil {
		c.Skipped++
	}
}

// JUnit writes a suite for each run and a case for each expectation. It has no times, so equal runs give equal files.
func JUnit(w io.Writer, results []*sim.Result) error {
	var all struct {
		XMLName xml.Name `xml:"testsuites"`
		junitCounts
		Suites []junitSuite `xml:"testsuite"`
	}
	for _, r := range results {
		s := r.Scenario
		suite := junitSuite{Name: words.Printable(s.Name)}
		if len(s.Conformance) > 0 {
			suite.Properties = new(junitProperties)
		}
		for _, tag := range s.Conformance {
			suite.Properties.Property = append(suite.Properties.Property, junitProperty{tag.Basis.String(), tag.Clause + ": " + tag.Requirement})
		}
		for i := range r.Verdicts {
			v := &r.Verdicts[i]
			test := junitCase{Name: fmt.Sprintf("%d. %s", i+1, words.Printable(summary(v))), Class: suite.Name, File: words.Printable(s.File), Line: v.Place.Line}
			if lines := Failures(r, v); len(lines) > 0 {
				test.Failure = &junitMessage{lines[0], strings.Join(lines, "\n")}
			} else if v.Status() == expect.Skipped {
				test.Skipped = &junitMessage{Message: v.Skip}
			}
			suite.count(&test)
			all.count(&test)
			suite.Cases = append(suite.Cases, test)
		}
		all.Suites = append(all.Suites, suite)
	}
	out, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, out)
	}
	return err
}
