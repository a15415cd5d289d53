package rncserver

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// maxLine has room for every area with its PLMN.
const maxLine = 2 << 20

// Console obeys an operator's lines until they end. The server goes on without them.
func (s *Server) Console(r io.Reader) {
	lines := bufio.NewScanner(r)
	for lines.Buffer(nil, maxLine); lines.Scan(); {
		if err := s.obey(lines.Text()); err != nil {
			s.options.Log.Error("bad command", "error", err)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		s.options.Log.Error("a command is too long, so no more are read", "limit", maxLine)
	}
}

func (s *Server) obey(line string) error {
	words := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' })
	if len(words) == 0 || strings.HasPrefix(words[0], "#") {
		return nil
	}
	act := map[string]func([]int){
		"fail":    func(areas []int) { s.indicate(func() []byte { return s.core.Fail(s.now, areas) }) },
		"restart": func(areas []int) { s.restart(areas, sabp.DataLost) },
		"resume":  func(areas []int) { s.restart(areas, sabp.DataAvailable) },
	}[words[0]]
	if act == nil || len(words) == 1 {
		return fmt.Errorf("%.40q is not a command; write fail, restart or resume, then service areas such as 1/2, or all", line)
	}
	areas, err := s.options.Network.Select(words[1:]...)
	if err == nil {
		act(areas)
	}
	return err
}

func (s *Server) restart(areas []int, recovery sabp.Recovery) {
	s.indicate(func() []byte { return s.core.Restart(s.now, areas, recovery) })
}
