package mmeserver

// URLs returns what eNBs and CBCs dial, with the real ports.
func (s *Server) URLs() (s1, sbc []string) { return s.s1.urls(), s.sbc.urls() }

func (d *side) urls() (urls []string) {
	for _, l := range d.listeners {
		urls = append(urls, l.URL())
	}
	return urls
}
