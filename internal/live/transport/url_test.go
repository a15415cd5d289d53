package transport

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/wire"
)

func TestURLDefaults(t *testing.T) {
	for url, want := range map[string]string{
		"sctp://":                            "sctp://127.0.0.1:36412",
		"sctp://:7":                          "sctp://127.0.0.1:7",
		"sctp://mme.example/":                "sctp://mme.example:36412",
		"sctp://[::1]":                       "sctp://[::1]:36412",
		"sctp://192.0.2.1,[2001:db8::1]:010": "sctp://192.0.2.1,[2001:db8::1]:10",
		"sctp+udp://localhost:9899?sctp_port=100": "sctp+udp://localhost:9899?sctp_port=100",
		"mem://a:b": "mem://a:b",
	} {
		e, err := parse(url, wire.S1AP)
		require.NoError(t, err, url)
		assert.Equal(t, want, e.String())
	}
}

func TestBadURLs(t *testing.T) {
	for url, want := range map[string]string{
		"127.0.0.1:36412":           "write sctp://HOST:PORT",
		"tcp://a:1":                 "write sctp://HOST:PORT",
		"mem://":                    "needs a name",
		"sctp://a:65536":            `port "65536" is not a number from 0 to 65535`,
		"sctp://a:":                 `port ""`,
		"sctp://::1":                "IPv6 addresses in brackets",
		"sctp://a:1,b:1":            "one port, after the last host",
		"sctp://[::1:5":             "not an IPv6 address in brackets",
		"sctp://a,,b":               `"" is not a host name`,
		"sctp://a/b":                `"a/b" is not a host name`,
		"sctp://a\x1b":              `"a\x1b" is not a host name`,
		"sctp+udp://a,b":            "multi-homing needs sctp://",
		"sctp://a?sctp_port=1":      "the only option",
		"sctp+udp://a?sctp_port=0":  "from 1 to 65535",
		"sctp+udp://a?sctpport=100": "the only option",
	} {
		assert.ErrorContains(t, Check(url, wire.S1AP), want, url)
	}
}
