package mmeserver

import (
	"context"
	"fmt"
	"log/slog"
	"sync"

	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
)

// Pool is MMEs and AMFs that real CBCs reach, for base stations in the same process.
type Pool struct {
	servers []*Server
	nodes   []trace.Node
}

// PoolNodes returns the nodes of a pool, the MMEs first.
func PoolNodes(mmes, amfs int) (nodes []trace.Node) {
	for i := range mmes {
		nodes = append(nodes, trace.PoolMME(i))
	}
	for i := range amfs {
		nodes = append(nodes, trace.PoolAMF(i))
	}
	return nodes
}

// ListenPool opens an MME or an AMF for CBCs on each URL, or none. They share the rest of the options. Run must follow.
func ListenPool(o Options, mmes, amfs []string) (*Pool, error) {
	p, log := &Pool{nodes: PoolNodes(len(mmes), len(amfs))}, o.Log
	for i, url := range append(mmes[:len(mmes):len(mmes)], amfs...) {
		node := p.nodes[i]
		o.MME.Node, o.AMF, o.Log = node, node.Role == trace.AMF, log.With("node", node.Name)
		o.S1, o.SBc = []string{fmt.Sprintf("mem://%s%d", node.Role, node.Index+1)}, []string{url}
		s, err := Listen(o)
		if err != nil {
			p.Close()
			return nil, err
		}
		s.s1.level = slog.LevelDebug
		p.servers = append(p.servers, s)
	}
	return p, nil
}

// Close takes the place of Run for a pool that is not to run.
func (p *Pool) Close() {
	for _, s := range p.servers {
		s.closeListeners()
	}
}

// Run is Server.Run for them all.
func (p *Pool) Run(ctx context.Context) {
	var running sync.WaitGroup
	for _, s := range p.servers {
		running.Go(func() { s.Run(ctx) })
	}
	running.Wait()
}

// Inside returns the URLs that base stations dial, through the options' Network.
func (p *Pool) Inside() (mmes, amfs []string) {
	for _, s := range p.servers {
		if s.options.AMF {
			amfs = append(amfs, s.s1.urls...)
		} else {
			mmes = append(mmes, s.s1.urls...)
		}
	}
	return mmes, amfs
}

// Member is the state of one node of a pool.
type Member struct {
	Node  trace.Node
	URL   string // for CBCs, with the real port
	CBCs  int
	Rules []mme.Rule
}

// Members returns the MMEs, and then the AMFs.
func (p *Pool) Members() (all []Member) {
	for _, s := range p.servers {
		s.mu.Lock()
		all = append(all, Member{s.self, s.sbc.urls[0], len(s.sbc.links), s.core.Rules()})
		s.mu.Unlock()
	}
	return all
}

// Misbehave replaces every member's rules, unless there is a mistake in the new ones.
func (p *Pool) Misbehave(texts []string) error {
	rules, err := mme.ParseRules(texts, p.nodes)
	if err != nil {
		return err
	}
	for _, s := range p.servers {
		s.mu.Lock()
		s.core.Misbehave(rules)
		s.mu.Unlock()
	}
	return nil
}
