package sabp

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

func encode(t testing.TB, m Message) []byte {
	pdu, err := Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func areas(n int) []SAI {
	list := make([]SAI, n)
	for i := range list {
		list[i] = SAI{home, 1, SAC(i)}
	}
	return list
}

func TestVectors(t *testing.T) {
	types := map[ap.MessageType]bool{}
	for _, v := range vectors {
		types[v.message.Type()] = true
		t.Run(Protocol.Name(v.message.Type()), func(t *testing.T) {
			assert.Equal(t, v.hex, fmt.Sprintf("%x", encode(t, v.message)))
			m, report := Codec{}.Decode(testtool.Hex(t, v.hex))
			require.NoError(t, report.Err())
			assert.Empty(t, report.Notes)
			assert.Equal(t, v.message, m)
			assert.NotEmpty(t, Protocol.Show(m).Children)
		})
	}
	assert.Len(t, types, 18)
}

func TestNestedFragments(t *testing.T) {
	want := &Reset{Target{ServiceAreas: areas(10000)}}
	pdu := encode(t, want)
	assert.Equal(t, resetOf10000, fmt.Sprintf("%x", sha256.Sum256(pdu)))
	got, err := ap.Strictly(Codec{}.Decode(pdu))
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestValuesOutOfRange(t *testing.T) {
	one := Content{Octets: []byte{1}}
	for field, m := range map[string]Message{
		"Service-Areas-List":        &Reset{},
		"Repetition-Period":         &WriteReplace{Target: named, Content: one},
		"Broadcast-Message-Content": &WriteReplace{Target: named, RepetitionPeriod: 1, Content: Content{Octets: make([]byte, MaxContent+1)}},
		"available-bandwidth":       &LoadQueryComplete{Outcome{Loadings: []Loading{{both[0], MaxBandwidth + 1}}}},
	} {
		_, err := Append(nil, m)
		assert.ErrorContains(t, err, field)
	}
}

func TestRepetitionNumbers(t *testing.T) {
	e, err := ap.Open(encode(t, &Kill{named}), true)
	require.NoError(t, err)
	e.IEs = e.IEs[:2]
	for _, c := range []ap.Criticality{ap.Notify, ap.Ignore, ap.Reject} {
		e.IEs = append(e.IEs, ap.RawIE{ID: 99, Criticality: c, Value: []byte{0}})
	}
	pdu, err := e.Append(nil)
	require.NoError(t, err)
	m, report := Codec{}.Decode(pdu)
	var got []string
	for _, d := range report.IEs {
		got = append(got, showDiagnostic("", d).Value)
	}
	assert.Equal(t, []string{"missing, marked reject, repetition 0", "not-understood, marked notify, repetition 1", "not-understood, marked reject, repetition 3"}, got)
	assert.False(t, Identified(&report))
	assert.Equal(t, id.SerialNumber, NewErrorIndication(&report, m).SerialNumber.Value)
}

func TestParseSAI(t *testing.T) {
	for text, want := range map[string]string{"1/2": "001-01/1/2", "010/0x10": "001-01/10/16", "310-410/65535/0": "310-410/65535/0"} {
		got, err := ParseSAI(text, home)
		require.NoError(t, err)
		assert.Equal(t, want, got.String())
	}
	for _, text := range []string{"", "1", "1/", "1/65536", "1/2/3", "001-01/1", "001-01/1/2/3"} {
		_, err := ParseSAI(text, home)
		assert.ErrorContains(t, err, "is not a service area", text)
	}
}

func scan(r io.Reader) (pdus [][]byte, err error) {
	s := bufio.NewScanner(r)
	s.Buffer(nil, MaxPDU+1)
	for s.Split(Split); s.Scan(); {
		pdus = append(pdus, bytes.Clone(s.Bytes()))
	}
	return pdus, s.Err()
}

func TestSplit(t *testing.T) {
	largest := &KillComplete{Outcome{Counts: slices.Repeat(counts[:1], MaxAreas)}}
	exact := slices.Concat([]byte{0, 5, 0, 0xc1}, make([]byte, 16384), []byte{0})
	want := [][]byte{encode(t, largest), exact, encode(t, &Reset{Target{ServiceAreas: areas(30)}})}
	for _, v := range vectors {
		want = append(want, testtool.Hex(t, v.hex))
	}
	stream := bytes.Join(want, nil)
	for _, r := range []io.Reader{bytes.NewReader(stream), iotest.OneByteReader(bytes.NewReader(stream))} {
		got, err := scan(r)
		require.NoError(t, err)
		assert.True(t, slices.EqualFunc(want, got, bytes.Equal))
	}
}

func TestSplitFails(t *testing.T) {
	fragment := append([]byte{0xc4}, make([]byte, 65536)...)
	for reason, stream := range map[string][]byte{
		"no PDU begins with 47 45 54": []byte("GET / HTTP/1.1"),
		"0xc5 at octet 3":             {0, 5, 0, 0xc5},
		"ends 5 octets into a PDU":    {0, 5, 0, 9, 0},
		"over the limit of 1048576":   slices.Concat([]byte{0, 5, 0}, bytes.Repeat(fragment, 15), []byte{0xc4}),
	} {
		_, err := scan(bytes.NewReader(stream))
		assert.ErrorIs(t, err, ErrFraming)
		assert.ErrorContains(t, err, reason)
	}
}

func TestCBSMessage(t *testing.T) {
	m := CBSMessage{id, 15, []byte{9}}
	assert.Equal(t, []byte{1, 0x11, 0x12, 0x40, 1, 15, 9}, m.Append(nil))
	got, err := DecodeCBSMessage(m.Append(nil))
	require.NoError(t, err)
	assert.Equal(t, m, got)
	_, err = DecodeCBSMessage([]byte{1, 2})
	assert.ErrorContains(t, err, "this has 2")
	_, err = DecodeCBSMessage(make([]byte, 9))
	assert.ErrorContains(t, err, "type 0")
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors {
		f.Add(testtool.Hex(f, v.hex))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		size, framing := Size(pdu)
		m, report := Codec{}.Decode(pdu)
		if m != nil {
			Protocol.Show(m)
		}
		if report.Fault != ap.NoFault {
			encode(t, NewErrorIndication(&report, m))
			return
		}
		if framing == nil {
			require.Equal(t, len(pdu), size)
		}
		if len(report.Notes) == 0 {
			again, err := ap.Strictly(Codec{}.Decode(encode(t, m)))
			require.NoError(t, err)
			require.Equal(t, m, again)
		}
	})
}
