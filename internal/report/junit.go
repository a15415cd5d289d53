package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Skipped  int `xml:"skipped,attr"`
	Errors   int `xml:"errors,attr,omitempty"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Properties *junitProperties `xml:"properties"`
	Cases      []junitCase      `xml:"testcase"`
	Output     string           `xml:"system-out,omitempty"`
	file       string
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
	Error   *junitMessage `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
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
	} else if test.Error != nil {
		c.Errors++
	}
}

// JUnit writes a suite for each run and a case for each expectation. It has no times, so equal runs give equal files.
func JUnit(w io.Writer, runs *Runs) error {
	var all junitSuites
	for _, b := range runs.Broken {
		lines, name := b.Lines(), strings.TrimSuffix(filepath.Base(b.File), filepath.Ext(b.File))
		all.Suites = append(all.Suites, junitSuite{Name: words.Printable(name), file: words.Printable(b.File),
			Cases: []junitCase{{Name: "the file can be read", Error: &junitMessage{lines[0], strings.Join(lines, "\n")}}}})
	}
	for _, r := range runs.Results {
		all.Suites = append(all.Suites, suiteOf(r, runs.Strict))
	}
	return all.write(w)
}

func (all junitSuites) write(w io.Writer) error {
	distinguish(all.Suites)
	for i := range all.Suites {
		suite := &all.Suites[i]
		for j := range suite.Cases {
			test := &suite.Cases[j]
			test.Class, test.File = suite.Name, suite.file
			suite.count(test)
			all.count(test)
		}
	}
	out, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, out)
	}
	return err
}

func suiteOf(r *sim.Result, strict Strictness) junitSuite {
	s := r.Scenario
	suite := junitSuite{Name: words.Printable(s.Name), file: words.Printable(s.File)}
	if len(s.Conformance) > 0 {
		suite.Properties = new(junitProperties)
	}
	for _, tag := range s.Conformance {
		suite.Properties.Property = append(suite.Properties.Property, junitProperty{tag.Basis.String(), tag.Clause + ": " + tag.Requirement})
	}
	for i := range r.Verdicts {
		v := &r.Verdicts[i]
		test := junitCase{Name: fmt.Sprintf("%d. %s", i+1, words.Printable(summary(v))), Line: v.Place.Line}
		switch lines := Failures(r, v); {
		case len(lines) > 0:
			test.Failure = &junitMessage{lines[0], strings.Join(lines, "\n")}
		case v.Status() != expect.Skipped:
		case bool(strict):
			test.Failure = &junitMessage{"--strict fails on a skipped expectation: " + v.Skip, v.Skip}
		default:
			test.Skipped = &junitMessage{Message: v.Skip}
		}
		suite.Cases = append(suite.Cases, test)
	}
	var output []string
	for _, note := range s.Notes {
		output = append(output, "note: "+words.Printable(note))
	}
	for i, advice := range r.News() {
		if text := "advice " + Advice(r, advice); strict {
			suite.Cases = append(suite.Cases, junitCase{Name: fmt.Sprintf("advice %d. %s", i+1, advice.Reason), Failure: &junitMessage{"--strict fails on " + text, text}})
		} else {
			output = append(output, text)
		}
	}
	// Some CI systems show only a case's output.
	if suite.Output = strings.Join(output, "\n"); len(suite.Cases) > 0 {
		suite.Cases[0].Output = suite.Output
	}
	return suite
}

// distinguish adds the file to a name that suites share, and then a number, since CI systems merge those of one name.
func distinguish(suites []junitSuite) {
	count, taken := map[string]int{}, map[string]bool{}
	for _, s := range suites {
		count[s.Name]++
	}
	for i := range suites {
		s := &suites[i]
		if count[s.Name] > 1 {
			s.Name += " (" + s.file + ")"
		}
		for name, n := s.Name, 2; taken[s.Name]; n++ {
			s.Name = fmt.Sprintf("%s %d", name, n)
		}
		taken[s.Name] = true
	}
}
