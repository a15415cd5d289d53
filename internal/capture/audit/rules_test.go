package audit_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

var (
	etws = histories[:2]
	cmas = histories[2:]
)

// faults has what the lab can do wrong, the rule that catches it, and what else may follow from it.
var faults = []struct {
	name      string
	rule      audit.Rule
	histories []string
	also      audit.Rule
}{
	{"unlisted", audit.NotListed, histories, ""},
	{"shifted", audit.OutsideWindow, histories, ""},
	{"mbsfn", audit.OutsideWindow, histories, ""},
	{"big", audit.TooLarge, histories, ""},
	{"gap", audit.Segments, histories, ""},
	{"no last", audit.Segments, histories, ""},
	{"changing", audit.Segments, histories, audit.WrongContents},
	{"no dcs", audit.DCS, histories, ""},
	{"dcs everywhere", audit.DCS, histories, ""},
	{"mixed", audit.Interleaved, cmas, ""},
	{"half paged", audit.NotPaged, histories, ""},
	{"wrong flag", audit.NotPaged, histories, ""},
	{"paged early", audit.NotPaged, []string{"etws", "cmas"}, ""},
	{"silent", audit.NotBroadcast, histories, ""},
	{"no primary", audit.NotBroadcast, etws, ""},
	{"stray", audit.WrongArea, histories, ""},
	{"contents", audit.WrongContents, histories, ""},
	{"coding scheme", audit.WrongContents, histories, ""},
	{"coordinates", audit.WrongContents, cmas, ""},
	{"type", audit.WrongContents, etws, ""},
	{"security", audit.WrongContents, etws, ""},
	{"short", audit.TooFew, histories, ""},
	{"long", audit.TooMany, histories, ""},
	{"ghost", audit.AfterStop, []string{"replace", "kill"}, audit.Late},
	{"slow", audit.Late, etws, ""},
}

// harmless are changes to a capture that take no evidence away.
var harmless = map[string]func(capture, *rand.Rand) capture{
	"as it is": func(c capture, _ *rand.Rand) capture { return c },
	"at another speed": func(c capture, r *rand.Rand) capture {
		speed := pick(r, 0.1, 0.7, 0.99, 1.3, 8, 40)
		return c.each(func(m *pcapread.Message) { m.Time = origin.Add(time.Duration(float64(m.Time.Sub(origin)) / speed)) })
	},
	"with a radio that stalls": func(c capture, r *rand.Rand) capture {
		at, stall := stampAt(cells.Time(1000+r.IntN(30_000))), pick(r, 3*time.Second, 17*time.Second, 45*time.Second)
		return c.each(func(m *pcapread.Message) {
			if m.Time.After(at) {
				m.Time = m.Time.Add(stall)
			}
		})
	},
	"with jitter": func(c capture, r *rand.Rand) capture {
		return c.each(func(m *pcapread.Message) {
			if m.Channel != pcapread.Link {
				m.Time = m.Time.Add(time.Duration(r.IntN(30_000)) * time.Microsecond)
			}
		}).sorted()
	},
	"shuffled in blocks": func(c capture, r *rand.Rand) capture {
		c = slices.Clone(c)
		for block := range slices.Chunk(c, 500) {
			r.Shuffle(len(block), func(i, j int) { block[i], block[j] = block[j], block[i] })
		}
		return c
	},
	"with the requests at the end": func(c capture, _ *rand.Rand) capture { return append(c.only(isAir), c.only(isLink)...) },
	"with each frame twice":        func(c capture, _ *rand.Rand) capture { return slices.Concat(c, c).sorted() },
	"beside another eNB in the same framing": func(c capture, r *rand.Rand) capture {
		other := newLab(r, "etws", "")
		own := c[slices.IndexFunc(c, func(m pcapread.Message) bool { return m.Radio.Present })]
		other.enb, other.steps = 900, nil
		other.offset = cells.Time(own.Radio.Value.SFN)*10 + cells.Time(100+r.IntN(800))*10
		return slices.Concat(c, other.run()).sorted()
	},
}

func isLink(m *pcapread.Message, _ cells.Time) bool { return m.Channel == pcapread.Link }
func isAir(m *pcapread.Message, _ cells.Time) bool  { return m.Channel != pcapread.Link }

// lossy are changes that take evidence away.
var lossy = map[string]func(capture, *rand.Rand) capture{
	"begun late": func(c capture, r *rand.Rand) capture {
		from := cells.Time(r.IntN(pick(r, 5000, 35_000)))
		return c.only(func(_ *pcapread.Message, at cells.Time) bool { return at > from })
	},
	"with the air begun late": func(c capture, r *rand.Rand) capture {
		from := cells.Time(r.IntN(pick(r, 5000, 35_000)))
		return c.only(func(m *pcapread.Message, at cells.Time) bool { return at > from || isLink(m, at) })
	},
	"ended early": func(c capture, r *rand.Rand) capture {
		until := cells.Time(2000 + r.IntN(pick(r, 3000, 35_000)))
		return c.only(func(_ *pcapread.Message, at cells.Time) bool { return at < until })
	},
	"with the air ended early": func(c capture, r *rand.Rand) capture {
		until := cells.Time(2000 + r.IntN(pick(r, 3000, 35_000)))
		return c.only(func(m *pcapread.Message, at cells.Time) bool { return at < until || isLink(m, at) })
	},
	"with a hole": func(c capture, r *rand.Rand) capture {
		from, length := cells.Time(500+r.IntN(pick(r, 3000, 30_000))), cells.Time(pick(r, 50, 700, 5000, 10_240, 13_000))
		return c.only(func(m *pcapread.Message, at cells.Time) bool { return at < from || at > from+length || isLink(m, at) })
	},
	"with a hole in the requests too": func(c capture, r *rand.Rand) capture {
		from, length := cells.Time(500+r.IntN(18_000)), cells.Time(pick(r, 700, 5000, 13_000))
		return c.only(func(m *pcapread.Message, at cells.Time) bool { return at < from || at > from+length })
	},
	"with frames lost at random": func(c capture, r *rand.Rand) capture {
		loss := pick(r, 0.02, 0.1, 0.5)
		return c.only(func(m *pcapread.Message, at cells.Time) bool { return r.Float64() > loss || isLink(m, at) })
	},
	"with no requests": func(c capture, _ *rand.Rand) capture { return c.only(isAir) },
	"with no answers": func(c capture, _ *rand.Rand) capture {
		return c.only(func(m *pcapread.Message, at cells.Time) bool { return isAir(m, at) || m.PDU[0] == 0 })
	},
	"with no SIB1": func(c capture, _ *rand.Rand) capture {
		return c.only(func(m *pcapread.Message, _ cells.Time) bool { return m.Channel != pcapread.BCCH || m.PDU[0]&0x40 == 0 })
	},
	"with no SIB2": func(c capture, _ *rand.Rand) capture {
		return c.only(func(m *pcapread.Message, _ cells.Time) bool {
			b, _ := sib.DecodeBCCH(m.PDU)
			return m.Channel != pcapread.BCCH || b.SIB2 == nil || b.SIB10 != nil
		})
	},
	"with no SIBs": func(c capture, _ *rand.Rand) capture {
		return c.only(func(m *pcapread.Message, _ cells.Time) bool { return m.Channel != pcapread.BCCH })
	},
	"beside another eNB with the same clock": func(c capture, r *rand.Rand) capture {
		other := newLab(r, "cmas", "")
		own := c[slices.IndexFunc(c, func(m pcapread.Message) bool { return m.Radio.Present })]
		other.enb, other.offset = 900, cells.Time(own.Radio.Value.SFN)*10
		return slices.Concat(c, other.run().only(isAir)).sorted()
	},
	"by a phone": byPhone,
}

// byPhone keeps the requests, one paging occasion of the first cell, and each SI message once.
func byPhone(c capture, r *rand.Rand) capture {
	seen, timed := map[string]bool{}, r.IntN(2) == 0
	return c.only(func(m *pcapread.Message, at cells.Time) bool {
		fresh := !seen[string(m.PDU)]
		seen[string(m.PDU)] = m.Carrier == 0 || !fresh
		return isLink(m, at) || m.Carrier == 0 && (m.Channel == pcapread.BCCH && fresh || m.Channel == pcapread.PCCH && m.Radio.Value == pcapread.RadioTime{SFN: m.Radio.Value.SFN &^ 127, Subframe: 9})
	}).each(func(m *pcapread.Message) {
		if m.Phone = true; !timed {
			m.Radio = pws.Optional[pcapread.RadioTime]{}
		}
	})
}

func names[T any](m map[string]T) []string { return slices.Sorted(maps.Keys(m)) }

func TestASoundENBHoldsEveryRule(t *testing.T) {
	for i := range 16 {
		r := testtool.Rand(1, uint64(i))
		l := newLab(r, histories[i%4], "")
		whole := l.run()
		for _, name := range names(harmless) {
			got := harmless[name](whole, r).audit(audit.Options{})
			require.Empty(t, told(got), "%s: %+v", name, l)
			c := got.Cells[slices.IndexFunc(got.Cells, func(c *audit.Cell) bool { return c.Name == "001-01/411/1" })]
			require.Len(t, c.Warnings, len(l.jobs(0)), name)
			for _, w := range c.Warnings {
				assert.Equal(t, textOf(w.ID), w.Text.Text.Value, name)
				assert.EqualValues(t, handset.Identities, w.Text.Delays.Count(), name)
			}
			for _, rule := range []audit.Rule{audit.NotListed, audit.OutsideWindow, audit.NotPaged, audit.NotBroadcast, audit.WrongContents, audit.TooFew, audit.TooMany} {
				assert.Equal(t, expect.Passed, c.Verdicts.Of(rule).Status, "%s: %s", name, rule)
			}
		}
	}
}

func TestEachFaultBreaksItsRule(t *testing.T) {
	var caught []audit.Rule
	for n, f := range faults {
		caught = append(caught, f.rule)
		t.Run(f.name, func(t *testing.T) {
			for i := range 4 {
				r := testtool.Rand(2, uint64(4*n+i))
				l := newLab(r, f.histories[i%len(f.histories)], f.name)
				whole := l.run()
				for _, name := range []string{"as it is", pick(r, names(harmless)...)} {
					got := harmless[name](whole, r).audit(audit.Options{})
					found := slices.DeleteFunc(violations(got), func(r audit.Rule) bool { return r == f.also })
					require.Equal(t, []audit.Rule{f.rule}, found, "%s: %+v%s", name, l, told(got))
				}
			}
		})
	}
	assert.ElementsMatch(t, audit.Rules(), slices.Compact(caught))
}

func TestLostEvidenceMakesNoViolation(t *testing.T) {
	for i := range 24 {
		r := testtool.Rand(3, uint64(i))
		l := newLab(r, histories[i%4], "")
		whole := l.run()
		for _, name := range names(lossy) {
			second := pick(r, "with no requests", "begun late", "ended early")
			for _, c := range []capture{lossy[name](whole, r), lossy[second](lossy[name](whole, r), r)} {
				got := c.audit(audit.Options{})
				require.Empty(t, violations(got), "%s, perhaps %s: %+v%s", name, second, l, told(got))
			}
		}
	}
}
