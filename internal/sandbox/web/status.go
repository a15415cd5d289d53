package web

import (
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/wire/terms"
)

type status struct {
	Mode         string     `json:"mode"`
	Now          cells.Time `json:"now_ms"`
	Paused       bool       `json:"paused"`
	Speed        float64    `json:"speed"`
	ENBs         int        `json:"enbs"` // of every kind
	Kinds        []string   `json:"kinds"`
	Cells        int        `json:"cells"`
	ServiceAreas int        `json:"service_areas"` // that run here
	Steps        int        `json:"steps"`
	MMEs         []member   `json:"mmes"`
	monitor.History
}

// member is an MME or an AMF.
type member struct {
	Name    string `json:"name"`
	Kind    string `json:"kind"` // its key in a step
	Number  int    `json:"number"`
	URL     string `json:"url,omitempty"`
	Nodes   int    `json:"nodes"` // that connect to it
	Links   int    `json:"links_up"`
	CBCs    *int   `json:"cbcs,omitempty"` // that are connected, where real ones can
	Problem string `json:"problem,omitempty"`
}

func memberOf(n trace.Node, url string) member {
	return member{Name: n.Name, Kind: strings.ToLower(n.Role.String()), Number: n.Index + 1, URL: url}
}

func (s *Server) status() status {
	n := s.monitor.Network()
	st := status{Mode: "serve", Now: s.monitor.Now(), Speed: s.config.Speed, ENBs: len(n.ENBs()), Cells: n.Cells(), History: s.monitor.History()}
	enbs, ngENBs, gnbs := n.Nodes()
	for i, kind := range [...]*terms.Terms{terms.ENB, terms.NgENB, terms.GNB} {
		if [...]int{enbs, ngENBs, gnbs}[i] > 0 {
			st.Kinds = append(st.Kinds, kind.Node)
		}
	}
	if box := s.config.Sandbox; box != nil {
		clock, members := box.State()
		st.Mode, st.Paused, st.Speed, st.ServiceAreas = "sandbox", clock.Paused, clock.Speed, len(n.RNC.Areas())
		_, st.Steps = box.Steps(0)
		for _, each := range members {
			m := memberOf(each.Node, "")
			if m.Nodes = each.Nodes; !each.Down {
				m.Links = m.Nodes
			}
			st.MMEs = append(st.MMEs, m)
		}
		return st
	}
	for i, url := range s.config.MMEs {
		st.MMEs = append(st.MMEs, memberOf(trace.PoolMME(i), url))
	}
	for i, url := range s.config.AMFs {
		st.MMEs = append(st.MMEs, memberOf(trace.PoolAMF(i), url))
	}
	if s.config.Pool != nil {
		st.Mode = "cbc"
		for i, m := range s.config.Pool.Members() {
			st.MMEs[i].URL, st.MMEs[i].CBCs = m.URL, &m.CBCs
		}
	}
	for _, l := range s.config.Live.Links() {
		m := &st.MMEs[l.MME]
		if m.Nodes++; l.State == enbserver.Up {
			m.Links++
		} else if m.Problem == "" {
			m.Problem = l.Problem
		}
	}
	return st
}
