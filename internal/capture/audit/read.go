package audit

import (
	"bufio"
	"errors"
	"fmt"
	"iter"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Capture is an open pcap or pcapng stream.
type Capture struct {
	Name string // safe to print
	*bufio.Reader
}

// Read feeds the auditor the messages of captures, merged by time. Each is the source with its index.
// after is called after each message.
func (a *Auditor) Read(captures []Capture, after func()) error {
	summaries, errs := make([]pcapread.Summary, len(captures)), make([]error, len(captures))
	errStopped := errors.New("stopped")
	messages := func(i int) iter.Seq[*pcapread.Message] {
		return func(yield func(*pcapread.Message) bool) {
			summaries[i], errs[i] = pcapread.Read(captures[i].Reader, nil, func(m *pcapread.Message) error {
				if !yield(m) {
					return errStopped
				}
				return nil
			})
		}
	}
	// The first capture drives, so that one alone costs no switching. The others are pulled up to its time.
	type cursor struct {
		next func() (*pcapread.Message, bool)
		head *pcapread.Message
	}
	others := make([]cursor, len(captures))
	for i := 1; i < len(captures); i++ {
		next, stop := iter.Pull(messages(i))
		defer stop()
		others[i].next = next
		others[i].head, _ = next()
	}
	catchUp := func(to *pcapread.Message) {
		for {
			first := 0
			for i, o := range others {
				if o.head != nil && (to == nil || !o.head.Time.After(to.Time)) && (first == 0 || o.head.Time.Before(others[first].head.Time)) {
					first = i
				}
			}
			if first == 0 {
				return
			}
			a.Add(first, others[first].head)
			after()
			others[first].head, _ = others[first].next()
		}
	}
	for m := range messages(0) {
		catchUp(m)
		a.Add(0, m)
		after()
	}
	catchUp(nil)
	for i, c := range captures {
		if a.account(i, c.Name, &summaries[i]); errs[i] != nil {
			errs[i] = fmt.Errorf("%s: %w", c.Name, errs[i])
		}
	}
	return errors.Join(errs...)
}

func (a *Auditor) account(i int, name string, s *pcapread.Summary) {
	a.names = append(a.names, name)
	for _, note := range s.Notes {
		a.notes = append(a.notes, name+": "+note)
	}
	var got source
	if i < len(a.sources) {
		got = a.sources[i]
	}
	switch {
	case !got.air && !got.requests:
		a.notes = append(a.notes, name+": it has neither air nor warning messages of S1 or NG")
	case s.Lost > 0:
		a.Lost(fmt.Sprintf("%s of %s could not be read", words.Plural(s.Lost, "frame"), name))
	case s.Cut && !got.air:
		a.requestsCut = name + " is cut short, and may have lost a Kill"
	}
}
