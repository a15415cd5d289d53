package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/htmlreport"
	"github.com/enbsim/enbsim/internal/sandbox"
)

// maxAuditBody holds 32 MiB of captures in base64.
const maxAuditBody = 44 << 20

// upload is a file that was dropped on the page.
type upload struct {
	Name string
	Data []byte
}

func (u upload) name() string {
	return words.Printable(fmt.Sprintf("%.200s", cmp.Or(u.Name, "the file")))
}

func (s *Server) alert(r request) (sandbox.Drafts, error) {
	u, err := parse[upload](r.body, `{"name": "flood.xml", "data": "BASE64"}`)
	if err != nil {
		return sandbox.Drafts{}, err
	}
	return sandbox.DraftsOf(u.name(), u.Data)
}

// untilDone fails once its request has run out of time, as a compressed capture may make it.
type untilDone struct {
	ctx context.Context
	io.Reader
}

func (u untilDone) Read(p []byte) (int, error) {
	if err := u.ctx.Err(); err != nil {
		return 0, err
	}
	return u.Reader.Read(p)
}

type audited struct {
	Verdict    string `json:"verdict"`
	Violations int    `json:"violations"`
	Text       string `json:"text"`
	HTML       string `json:"html"`
}

// audit judges captures as enbsim audit does with no --network: they need not be of this one.
func (s *Server) audit(r request) (audited, error) {
	const example = `{"files": [{"name": "enb_mac.pcap", "data": "BASE64"}]}`
	b, err := parse[struct{ Files []upload }](r.body, example)
	if err != nil || len(b.Files) == 0 {
		return audited{}, cmp.Or(err, errors.New("there is no capture; the body is like "+example))
	}
	var captures []audit.Capture
	for _, u := range b.Files {
		in, isCapture, err := pcapread.Open(untilDone{r.Context(), bytes.NewReader(u.Data)})
		if err != nil || !isCapture {
			return audited{}, fmt.Errorf("%s: %w", u.name(), cmp.Or(err, errors.New("this is not a pcap or pcapng capture")))
		}
		captures = append(captures, audit.Capture{Name: u.name(), Reader: in})
	}
	var page htmlreport.Audit
	a := audit.New(audit.Options{Frame: page.Frame})
	if err := a.Read(captures, func() {}); err != nil {
		return audited{}, err
	}
	result := a.Result()
	if result.AirFrames == 0 {
		return audited{}, errors.New(strings.Join(append([]string{"no paging or system information was found. " + audit.SIBHint}, result.Notes...), "\n"))
	}
	var text, html strings.Builder
	report.NewTerminal(&text).Audit(result)
	err = page.Write(&html, result)
	return audited{report.SumAudit(result).String(), result.Violations(), text.String(), html.String()}, err
}
