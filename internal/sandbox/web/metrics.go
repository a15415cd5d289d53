package web

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/internal/sandbox/monitor"
)

// metrics answers in Prometheus's text format. No label holds users' text.
func (s *Server) metrics(request) (file, error) {
	var out bytes.Buffer
	head := func(name, kind, help string) {
		fmt.Fprintf(&out, "# HELP enbsim_%s %s\n# TYPE enbsim_%[1]s %[3]s\n", name, help, kind)
	}
	gauge := func(name, help string, v float64) {
		head(name, "gauge", help)
		fmt.Fprintf(&out, "enbsim_%s %v\n", name, v)
	}
	labelled := func(name, kind, help, label string, values map[string]int64) {
		head(name, kind, help)
		for _, key := range slices.Sorted(maps.Keys(values)) {
			fmt.Fprintf(&out, "enbsim_%s{%s=%q} %d\n", name, label, key, values[key])
		}
	}
	st, counts, links := s.status(), s.monitor.Counts(), map[string]map[string]int64{"mme": {}, "amf": {}}
	var sum monitor.Group
	for _, state := range s.monitor.States("") {
		sum.Add(state)
	}
	for _, m := range st.MMEs {
		links[m.Kind][fmt.Sprint(m.Number)] = int64(m.Links)
	}
	gauge("time_seconds", "Simulated time.", st.Now.Duration().Seconds())
	gauge("enbs", "eNBs, ng-eNBs and gNBs in the network.", float64(st.ENBs))
	labelled("cells", "gauge", "Cells by what they have on the air.", "state", map[string]int64{
		"idle": int64(sum.Cells - sum.ETWS - sum.CMAS - sum.Failed), "etws": int64(sum.ETWS), "cmas": int64(sum.CMAS), "failed": int64(sum.Failed)})
	labelled("links_up", "gauge", "eNBs that are set up with each MME.", "mme", links["mme"])
	labelled("ng_links_up", "gauge", "gNBs and ng-eNBs that are set up with each AMF.", "amf", links["amf"])
	labelled("messages_total", "counter", "Messages on all links.", "protocol", counts.Messages)
	labelled("decisions_total", "counter", "Decisions of all nodes.", "reason", counts.Decisions)
	gauge("journal_bytes", "Size of the history that is held for replay.", float64(st.Octets))
	gauge("event_streams", "Open event streams.", float64(s.streams.Load()))
	return file{kind: "text/plain; version=0.0.4; charset=utf-8", data: out.Bytes()}, nil
}
