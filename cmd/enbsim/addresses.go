package main

import (
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
)

// checkReachable refuses the transport that no other program can reach.
func checkReachable(flag, url string) error {
	if strings.HasPrefix(url, "mem://") {
		return fmt.Errorf("%s: %q would be inside this process; use sctp:// or sctp+udp://", flag, url)
	}
	return nil
}

func checkListening(flag string, urls []string, p *wire.Protocol) error {
	for _, url := range urls {
		if err := checkReachable(flag, url); err != nil {
			return err
		}
		if err := transport.Check(url, p); err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
	}
	return nil
}

func checkSABPAddress(flag, address string) error {
	err := transport.Check(address, wire.SABP)
	switch {
	case strings.HasPrefix(address, "mem://"):
		err = fmt.Errorf("%q would be inside this process; write HOST:PORT", address)
	case address != "" && strings.Trim(address, "0123456789") == "":
		err = fmt.Errorf("%s is only a port; write HOST:PORT, as in 127.0.0.1:%[1]s", address)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	return nil
}
