package mme

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// ParseRules reads the rules for some nodes.
func ParseRules(texts []string, nodes []trace.Node) (rules []Rule, err error) {
	if len(texts) > MaxRules {
		return nil, fmt.Errorf("%d rules are too many; the limit is %d", len(texts), MaxRules)
	}
	for _, text := range texts {
		r, err := parseRule(text)
		if err == nil {
			err = r.checkNodes(nodes)
		}
		if err != nil {
			return nil, fmt.Errorf("in %.80q: %w", text, err)
		}
		rules = append(rules, r)
	}
	return rules, nil
}

func (r *Rule) checkNodes(nodes []trace.Node) error {
	if !slices.ContainsFunc(nodes, r.IsFor) {
		return fmt.Errorf("there is no %s", r.node.Value.Name)
	}
	for _, t := range r.unknownTAIs {
		if t.TAC > 0xffff && slices.ContainsFunc(nodes, func(n trace.Node) bool { return n.Role == trace.MME && r.IsFor(n) }) {
			return fmt.Errorf("the TAC of %s is too large for an MME", t)
		}
	}
	return nil
}

// word is one part of a rule. example is empty if it takes no value, and given if it can do without one.
type word struct {
	name, example, given string
	repeatable           bool
	read                 func(r *Rule, value string) error
}

var ruleWords = []word{
	{name: "silent", read: func(r *Rule, _ string) error { return r.answerWith(silent, "") }},
	{name: "drop", read: func(r *Rule, _ string) error { return r.answerWith(dropped, "") }},
	{name: "cause", example: "mme-capacity-exceeded", read: func(r *Rule, v string) error { return r.answerWith(withCause, v) }},
	{name: "error", example: "unspecified-error", read: func(r *Rule, v string) error { return r.answerWith(withError, v) }},
	{name: "ie", example: "list-of-tais", repeatable: true, read: func(r *Rule, v string) error { return r.diagnose(v, ap.NotUnderstood) }},
	{name: "missing-ie", example: "repetition-period", repeatable: true, read: func(r *Rule, v string) error { return r.diagnose(v, ap.Missing) }},
	{name: "forward", read: func(r *Rule, _ string) error { r.forward = true; return nil }},
	{name: "late", example: "3s", read: func(r *Rule, v string) error {
		d, err := time.ParseDuration(v)
		if r.late = cells.TimeOf(d); err != nil || d < time.Millisecond || d > maxLate {
			return fmt.Errorf("%.40q is not a time from 1ms to 10m", v)
		}
		return nil
	}},
	{name: "unknown-tai", example: "001-01/99", repeatable: true, read: func(r *Rule, v string) error {
		t, err := cells.ParseTAI5GS(v)
		if r.unknownTAIs = append(r.unknownTAIs, t); err != nil {
			return fmt.Errorf("%.40q is not a TAI such as 001-01/99", v)
		}
		return nil
	}},
	{name: "no-indication", read: func(r *Rule, _ string) error { r.noIndication = true; return nil }},
	{name: "repeat", example: "1", given: "1", read: func(r *Rule, v string) (err error) { r.repeats, err = number(v, 1, maxRepeats); return err }},
	{name: "corrupt", example: "cut", given: "unknown-ie", read: (*Rule).corruptWith},
	{name: "on", example: "stop", repeatable: true, read: func(r *Rule, v string) error {
		i, err := oneOf(v, eventNames)
		r.on |= 1 << i
		return err
	}},
	{name: "message-id", example: "4370", read: func(r *Rule, v string) error {
		id, err := cbs.ParseMessageIdentifier(v)
		r.messageID = pws.Some(id)
		return err
	}},
	{name: "serial", example: "0x3001", read: func(r *Rule, v string) error {
		n, err := number(v, 0, 0xffff)
		r.serial = pws.Some(pws.SerialNumber(n))
		return err
	}},
	{name: "count", example: "1", read: func(r *Rule, v string) (err error) { r.count, err = number(v, 1, maxNumber); return err }},
	{name: "skip", example: "1", read: func(r *Rule, v string) (err error) { r.skip, err = number(v, 0, maxNumber); return err }},
	{name: "mme", example: "1", read: func(r *Rule, v string) error { return r.only(trace.PoolMME, v) }},
	{name: "amf", example: "1", read: func(r *Rule, v string) error { return r.only(trace.PoolAMF, v) }},
}

func parseRule(text string) (r Rule, err error) {
	var names, seen []string
	for _, w := range ruleWords {
		names = append(names, w.name)
	}
	parts := strings.Fields(strings.ReplaceAll(text, ",", " "))
	for _, part := range parts {
		name, value, hasValue := strings.Cut(part, "=")
		i, err := oneOf(name, names)
		if err != nil {
			return r, err
		}
		w := ruleWords[i]
		if !hasValue {
			value = w.given
		}
		switch {
		case slices.Contains(seen, w.name) && !w.repeatable:
			return r, fmt.Errorf("%s is there twice", w.name)
		case hasValue && w.example == "":
			return r, fmt.Errorf("%s takes no value", w.name)
		case value == "" && w.example != "":
			return r, fmt.Errorf("%s needs a value, as in %[1]s=%s", w.name, w.example)
		}
		if err := w.read(&r, value); err != nil {
			return r, fmt.Errorf("%s: %w", w.name, err)
		}
		seen = append(seen, w.name)
	}
	if r.text = strings.Join(parts, ","); r.on == 0 {
		r.on = onRequests
	}
	return r, r.check()
}

// check refuses a rule of which some part could have no effect.
func (r *Rule) check() error {
	ofAnswers := r.answer != truthful || r.unknownTAIs != nil
	switch {
	case !ofAnswers && !r.altersIndications() && r.late == 0:
		return errors.New("it needs a way to misbehave: silent, late, cause, error, drop, unknown-tai, corrupt, repeat or no-indication")
	case r.on&^onRequests != 0 && (ofAnswers || r.messageID.Present || r.serial.Present):
		return errors.New("a restart or a failure has no answer and names no warning; it takes late, corrupt, repeat and no-indication")
	case r.diagnostics != nil && r.answer != withCause && r.answer != withError:
		return errors.New("ie and missing-ie go with cause or error")
	case r.forward && r.answer == truthful:
		return errors.New("forward goes with silent, drop, cause or error; without those the request is forwarded anyway")
	case r.unknownTAIs != nil && r.answer != truthful && r.answer != withCause:
		return errors.New("unknown-tai is part of a response, and this rule sends none")
	case r.altersIndications() && !r.forwards():
		return errors.New("a request that is not forwarded leads to no indication; add forward")
	case r.noIndication && (r.repeats > 0 || r.corruption != sound):
		return errors.New("no-indication leaves nothing to corrupt or repeat")
	case len(r.diagnostics) > maxListed || len(r.unknownTAIs) > maxListed:
		return fmt.Errorf("it lists more than %d IEs or TAIs", maxListed)
	}
	return nil
}

func (r *Rule) answerWith(a answer, cause string) error {
	if r.answer != truthful {
		return errors.New("a rule has only one of silent, drop, cause and error")
	}
	if r.answer = a; cause == "" {
		return nil
	}
	n, err := numberOrName(cause, 255, append([]string{sbcap.CauseMessageAccepted.String()}, wire.SBcAP.Causes...), func(i int) int { return i })
	r.cause = sbcap.Cause(n)
	return err
}

func (r *Rule) diagnose(name string, t ap.TypeOfError) error {
	id, err := ieOf(name, new(sbcap.WriteReplaceWarningRequest), new(sbcap.StopWarningRequest))
	r.diagnostics = append(r.diagnostics, ap.IEDiagnostic{ID: id, TypeOfError: t})
	return err
}

func (r *Rule) corruptWith(value string) error {
	how, name, named := strings.Cut(value, ":")
	i, err := oneOf(how, corruptionNames)
	switch r.corruption = unknownIE + corruption(i); {
	case err != nil:
	case r.corruption < missingIE && named:
		err = fmt.Errorf("%s names no IE", how)
	case r.corruption >= missingIE && name == "":
		err = fmt.Errorf("%s needs an IE, as in %[1]s:serial-number", how)
	case named:
		r.victim, err = ieOf(name, new(sbcap.WriteReplaceWarningIndication), new(sbcap.StopWarningIndication),
			new(sbcap.PWSRestartIndication), new(sbcap.PWSFailureIndication))
	}
	return err
}

func (r *Rule) only(member func(int) trace.Node, value string) error {
	if r.node.Present {
		return errors.New("a rule names one MME or one AMF")
	}
	n, err := number(value, 1, maxNumber)
	r.node = pws.Some(member(n - 1))
	return err
}

// ieOf reads an IE's id, or the name that it has in one of the messages.
func ieOf(name string, messages ...sbcap.Message) (ap.ProtocolIEID, error) {
	var names []string
	var ids []int
	for _, m := range messages {
		for _, s := range sbcap.Specs(m) {
			if !slices.Contains(ids, int(s.ID)) {
				names, ids = append(names, strings.ToLower(s.Name)), append(ids, int(s.ID))
			}
		}
	}
	n, err := numberOrName(name, 65535, names, func(i int) int { return ids[i] })
	return ap.ProtocolIEID(n), err
}

func numberOrName(s string, most int, names []string, valueOf func(int) int) (int, error) {
	if _, ok := cells.ParseNumber(s); ok {
		return number(s, 0, most)
	}
	i, err := oneOf(s, names)
	return valueOf(i), err
}

func number(s string, least, most int) (int, error) {
	n, ok := cells.ParseNumber(s)
	if !ok || n < uint64(least) || n > uint64(most) {
		return 0, fmt.Errorf("%.40q is not a number from %d to %s", s, least, words.Grouped(most))
	}
	return int(n), nil
}

// oneOf returns a name's index, or 0 and an error.
func oneOf(s string, names []string) (int, error) {
	if i := slices.Index(names, strings.ToLower(s)); i >= 0 {
		return i, nil
	}
	if near, ok := words.Nearest(s, names); ok {
		return 0, fmt.Errorf("%.40q is not known; did you mean %s?", s, near)
	}
	return 0, fmt.Errorf("%.40q is not one of %s", s, strings.Join(names, ", "))
}
